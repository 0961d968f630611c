package io.servicewrapper.internal.port;

/**
 * What health checks say about the broker.
 *
 * @param kind {@code rabbitmq} or {@code embedded}
 * @param up whether messages can be published, and every queue that was asked for is being consumed
 * @param note for a person: why it is down, or what to know about it. It holds no credential
 */
public record BrokerStatus(String kind, boolean up, String note) {}
