package io.servicewrapper.benchmarks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.Delivery;
import io.servicewrapper.testservers.RabbitNode;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A plain AMQP client that submits runs and checks each final record. It is the same for every side. */
final class LoadGenerator implements AutoCloseable {

    static final String INIT = "workflow.init";
    static final String COMPLETED = "workflow.completed";
    private static final String FAILED = "workflow.failed";
    private static final String REPLIES = "workflow.reply.benchmark";
    private static final int IN_FLIGHT = 500;
    private static final int ACK_BATCH = 50;
    private static final int PATIENCE_SECONDS = 60;
    private static final Duration WARM_UP_SLICE = Duration.ofSeconds(4);

    private final Connection sending;
    private final Connection receiving;
    private final Channel out;
    private final Channel in;
    private final Map<String, String> answers = new ConcurrentHashMap<>();
    private final Map<String, Long> dueAt = new ConcurrentHashMap<>();
    private final Queue<Double> delays = new ConcurrentLinkedQueue<>();
    private final @Nullable String replyTo;
    private final Semaphore ended = new Semaphore(0);
    private volatile @Nullable String wrong;
    private long submitted;

    LoadGenerator(RabbitNode rabbit) throws IOException, TimeoutException {
        this(rabbit, null);
    }

    /** Reads the copies in a reply queue, and leaves the final records to a gateway. */
    static LoadGenerator withReplies(RabbitNode rabbit) throws IOException, TimeoutException {
        return new LoadGenerator(rabbit, REPLIES);
    }

    private LoadGenerator(RabbitNode rabbit, @Nullable String replyTo) throws IOException, TimeoutException {
        this.replyTo = replyTo;
        sending = rabbit.connect();
        receiving = rabbit.connect();
        out = sending.createChannel();
        out.confirmSelect();
        in = receiving.createChannel();
        in.basicQos(IN_FLIGHT);
        if (replyTo == null) {
            for (String queue : List.of(COMPLETED, FAILED)) {
                declare(queue);
                consume(queue);
            }
        } else {
            in.queueDeclare(replyTo, false, true, true, null);
            consume(replyTo);
        }
    }

    private void consume(String queue) throws IOException {
        in.basicConsume(queue, false, (tag, record) -> check(record), tag -> {});
    }

    long submitted() {
        return submitted;
    }

    void declare(String queue) throws IOException {
        out.queueDeclare(queue, true, false, false, Map.of("x-queue-type", "quorum"));
    }

    /** Runs a second, with 500 in flight for this long. The time lasts until the last of them has ended. */
    double rate(ComparedSystem side, Duration time) throws IOException, InterruptedException {
        long end = System.nanoTime() + time.toNanos();
        return rate(side, IN_FLIGHT, runs -> System.nanoTime() - end < 0);
    }

    /** Goes in slices, whose printed rates show whether the time was enough. */
    void warmUp(ComparedSystem side, Duration time) throws IOException, InterruptedException {
        long end = System.nanoTime() + time.toNanos();
        while (System.nanoTime() - end < 0) {
            rate(side, WARM_UP_SLICE);
        }
    }

    /** The runs a second of each slice of time, under one unbroken load of 500 in flight. */
    List<Double> curve(ComparedSystem side, int slices, Duration slice) throws IOException, InterruptedException {
        List<Double> rates = new ArrayList<>();
        long start = System.nanoTime();
        for (int i = 0; i < IN_FLIGHT; i++) {
            submit(side);
        }
        while (rates.size() < slices) {
            CpuTime before = CpuTime.now();
            long end = start + (rates.size() + 1) * slice.toNanos();
            int runs = 0;
            for (; System.nanoTime() - end < 0; runs++) {
                await(1);
                submit(side);
            }
            rates.add(report(side, runs, slice.toNanos(), before));
        }
        await(IN_FLIGHT);
        return rates;
    }

    /** Runs a second, when this many are submitted at once. */
    double burst(ComparedSystem side, int count) throws IOException, InterruptedException {
        return rate(side, count, runs -> runs < count);
    }

    /** The median milliseconds from submission to record, with one run in flight. */
    double latency(ComparedSystem side, int count) throws IOException, InterruptedException {
        List<Double> millis = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            long start = System.nanoTime();
            submit(side);
            await(1);
            millis.add((System.nanoTime() - start) / 1e6);
        }
        return BenchmarkResult.median(millis);
    }

    /**
     * Submits at a fixed pace, however many runs are in flight, and gives each one's milliseconds from when it was due,
     * so that a stall counts against every run that it holds up. The runs of the lead-in are not timed.
     *
     * @param onTiming is called when the lead-in ends, and must not block
     */
    List<Double> paced(ComparedSystem side, int perSecond, Duration leadIn, Duration time, Runnable onTiming)
            throws IOException, InterruptedException {
        int untimed = (int) (perSecond * leadIn.toSeconds());
        int runs = untimed + (int) (perSecond * time.toSeconds());
        delays.clear();
        long start = System.nanoTime();
        for (int i = 0; i < runs; i++) {
            long due = start + TimeUnit.SECONDS.toNanos(i) / perSecond;
            while (System.nanoTime() - due < 0) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            if (i == untimed) {
                onTiming.run();
            }
            if (i >= untimed) {
                dueAt.put(nextId(), due);
            }
            submit(side);
        }
        await(runs);
        return List.copyOf(delays);
    }

    private double rate(ComparedSystem side, int inFlight, IntPredicate more) throws IOException, InterruptedException {
        CpuTime before = CpuTime.now();
        long start = System.nanoTime();
        int runs = 0;
        for (; more.test(runs); runs++) {
            if (runs >= inFlight) {
                await(1);
            }
            submit(side);
        }
        await(Math.min(runs, inFlight));
        return report(side, runs, System.nanoTime() - start, before);
    }

    private static double report(ComparedSystem side, int runs, long nanos, CpuTime before) {
        double rate = runs / (nanos / 1e9);
        System.err.printf(
                "%s: %.0f runs/s; %s%n", side.name(), rate, CpuTime.now().perRunSince(before, runs));
        return rate;
    }

    private String nextId() {
        return "run-" + submitted;
    }

    private void submit(ComparedSystem side) throws IOException {
        String id = nextId();
        submitted++;
        answers.put(id, side.answer(id));
        var properties = new AMQP.BasicProperties.Builder()
                .contentType("application/json")
                .deliveryMode(2)
                .messageId(id)
                .correlationId(id)
                .replyTo(replyTo)
                .build();
        out.basicPublish("", side.queue(), true, properties, side.cookbook(id).getBytes(UTF_8));
    }

    private void await(int runs) throws InterruptedException {
        if (!ended.tryAcquire(runs, PATIENCE_SECONDS, TimeUnit.SECONDS)) {
            throw new IllegalStateException(answers.size() + " runs have not ended in " + PATIENCE_SECONDS + " s");
        }
        if (wrong != null) {
            throw new IllegalStateException("A record is wrong, or came twice: " + wrong);
        }
    }

    private void check(Delivery record) throws IOException {
        String id = String.valueOf(record.getProperties().getCorrelationId());
        String answer = answers.remove(id);
        // A gateway takes new runs too, and those that it held when it was killed may end twice.
        if (answer != null || replyTo == null) {
            end(id, answer, record);
        }
        long tag = record.getEnvelope().getDeliveryTag();
        if (tag % ACK_BATCH == 0) {
            in.basicAck(tag, true);
        }
    }

    /** Searches the text, since parsing would take processor time from the side with the longer records. */
    private void end(String id, @Nullable String answer, Delivery record) {
        String text = new String(record.getBody(), ISO_8859_1);
        if (answer == null
                || !text.contains(answer)
                || record.getEnvelope().getRoutingKey().equals(FAILED)) {
            wrong = text;
        }
        Long due = dueAt.remove(id);
        if (due != null) {
            delays.add((System.nanoTime() - due) / 1e6);
        }
        ended.release();
    }

    @Override
    public void close() {
        sending.abort();
        receiving.abort();
    }
}
