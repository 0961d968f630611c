package io.servicewrapper.internal.port;

/** The broker has no queue for the message, and has dropped it. */
public final class UnroutableException extends BrokerException {

    private static final long serialVersionUID = 1L;

    public UnroutableException(String queue) {
        this("", queue);
    }

    public UnroutableException(String exchange, String routingKey) {
        super(
                exchange.isEmpty()
                        ? "There is no queue \"" + routingKey + "\""
                        : "The exchange \"" + exchange + "\" is missing, or has no queue bound for the key \""
                                + routingKey + "\"");
    }
}
