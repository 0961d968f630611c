package io.servicewrapper.benchmarks;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.Delivery;
import java.io.IOException;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The broker's limit: forwards bodies unread, never waits for a confirm, and acknowledges what is confirmed once a
 * millisecond. It publishes one message for each delivery and in their order, so the two have the same number.
 */
public final class ByteRelay {

    private static final int PREFETCH = 250;
    private static final int HOPS = 4;

    private final Channel out;
    private final String peer;

    // Both guarded by this.
    private final NavigableSet<Long> unconfirmed = new TreeSet<>();
    private long published;

    private ByteRelay(Channel out, String peer) {
        this.out = out;
        this.peer = peer;
    }

    /** Takes the broker's URL, its own queue and its peer's. */
    public static void main(String[] args) throws Exception {
        var factory = new ConnectionFactory();
        factory.setUri(args[0]);
        Channel in = factory.newConnection().createChannel();
        Channel out = factory.newConnection().createChannel();
        ByteRelay relay = new ByteRelay(out, args[2]);
        out.confirmSelect();
        out.addConfirmListener(relay::confirmed, (number, multiple) -> System.exit(1));
        in.basicQos(PREFETCH);
        in.basicConsume(args[1], false, (tag, delivery) -> relay.forward(delivery), tag -> {});
        long acknowledged = 0;
        while (in.isOpen()) {
            relay.awaitConfirmedPast(acknowledged);
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
            acknowledged = relay.confirmedUpTo();
            in.basicAck(acknowledged, true);
        }
    }

    /** The hops so far are counted in the {@code type} property. */
    private void forward(Delivery delivery) throws IOException {
        AMQP.BasicProperties given = delivery.getProperties();
        int hops = given.getType() == null ? 1 : Integer.parseInt(given.getType()) + 1;
        synchronized (this) {
            unconfirmed.add(++published);
        }
        var properties =
                given.builder().type(Integer.toString(hops)).headers(null).build();
        out.basicPublish("", hops == HOPS ? LoadGenerator.COMPLETED : peer, true, properties, delivery.getBody());
    }

    private synchronized void confirmed(long number, boolean multiple) {
        if (multiple) {
            unconfirmed.headSet(number, true).clear();
        } else {
            unconfirmed.remove(number);
        }
        notifyAll();
    }

    private synchronized long confirmedUpTo() {
        return unconfirmed.isEmpty() ? published : unconfirmed.first() - 1;
    }

    private synchronized void awaitConfirmedPast(long number) throws InterruptedException {
        while (confirmedUpTo() <= number) {
            wait();
        }
    }
}
