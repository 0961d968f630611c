package io.servicewrapper.internal.port;

/**
 * What health checks say about the broker.
 *
 * @param kind {@code rabbitmq} or {@code embedded}
 * @param up whether messages can be published, and every queue that was asked for is being consumed
 * @param note for a person: why it is down, or what to know about it. It holds no credential
 * @param publicNote the same for anyone who can reach the web port, and so with no address
 */
public record BrokerStatus(String kind, boolean up, String note, String publicNote) {

    /** For a note that names no address. */
    public BrokerStatus(String kind, boolean up, String note) {
        this(kind, up, note, note);
    }
}
