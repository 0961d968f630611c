package io.servicewrapper.internal.port;

/** The port to the application's transaction, which holds messages back until it has committed. */
public interface Outbox {

    /** Whether this thread is in a transaction that its messages must go with. */
    boolean isInTransaction();

    /** Makes the message part of this thread's transaction, or throws. */
    void add(String queue, BrokerMessage message);

    /** Waits until what this process has committed has had its turn to be sent, and gives the number of those commits. */
    long awaitTurns() throws InterruptedException;
}
