package io.servicewrapper.internal.port;

/** The broker has not confirmed a message. It may or may not have it. */
public class BrokerException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    public BrokerException(String message) {
        super(message);
    }
}
