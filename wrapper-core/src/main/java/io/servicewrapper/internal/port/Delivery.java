package io.servicewrapper.internal.port;

/** A message that the broker has handed to this instance, and takes back unless it is acknowledged. */
public interface Delivery {

    BrokerMessage message();

    /**
     * Takes the delivery for a worker. One that has waited too long is given back to the broker for other instances.
     *
     * @return false if it is no longer ours, and must be left alone
     */
    boolean begin();

    /** How many consumers have ended while they held this message, as far as it is known. */
    int crashes();

    /** Removes the message from the broker. It never blocks. */
    void acknowledge();

    /** Has the message delivered again a little later. It never blocks. */
    void retryLater();

    /** Whether this very message may have been worked on before. */
    boolean repeated();
}
