package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.operation.Operation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;

/** The real engines of two services, over a simulated broker, store, clock and client. One seed decides everything. */
final class SimulatedSystem {
    // A long loop or a long cookbook costs several times as much as another seed.
    static final int SEEDS_PER_LONG_LOOP = 32;
    static final int SEEDS_PER_LONG_COOKBOOK = 80;
    static final int SEEDS_PER_DELIVERY = 13;
    static final int SEEDS_PER_COMPOSITION = 11;
    static final int SEEDS_PER_SCHEDULE = 37;

    private static final List<String> INSTANCES = List.of("alpha", "alpha", "alpha", "beta", "beta");

    final Random random;
    final SimulationScheduler scheduler;
    final FaultPlan faults;
    final SimulationHistory history;
    final SimulatedBroker broker;
    final SimulatedStore store;
    final SimulatedHandlers handlers;
    final GeneratedCookbook cookbook;
    final ShippedSteps shipped;

    final boolean legacyKeys;
    /** Whether the client sends the run straight to the service of its first step, if that is a task. */
    final boolean sendsDirectly;

    /** What a handler that is unavailable asks its caller to wait. */
    final long retryAfterMillis;

    final List<SimulatedInstance> instances = new ArrayList<>();

    /** These two are for a {@link SimulatedSchedule}. */
    Function<SimulatedInstance, List<Operation>> moreOperations = instance -> List.of();

    Consumer<SimulatedInstance> onStart = instance -> {};

    /** @param lyingStore whether put-if-absent overwrites and claims to have been first */
    SimulatedSystem(long seed, boolean lyingStore) {
        // Neighbouring seeds would give Random nearly the same first numbers.
        random = new Random(new SplittableRandom(seed).nextLong());
        scheduler = new SimulationScheduler(random);
        faults = new FaultPlan(random);
        history = new SimulationHistory(scheduler);
        broker = new SimulatedBroker(this);
        store = new SimulatedStore(this, lyingStore);
        handlers = new SimulatedHandlers(this);
        cookbook = new GeneratedCookbook(random, seed % SEEDS_PER_LONG_LOOP == 0);
        if (seed % SEEDS_PER_LONG_COOKBOOK == 7) {
            cookbook.lengthen((int) (seed / SEEDS_PER_LONG_COOKBOOK % 16));
        }
        if (seed % 7 == 4 || seed % 7 == 5) {
            GeneratedConditions.add(cookbook.document(), random);
        }
        if (seed % SEEDS_PER_COMPOSITION == 0 && seed % SEEDS_PER_LONG_COOKBOOK != 7) {
            GeneratedComposition.add(cookbook.document(), random);
        }
        if (seed % SEEDS_PER_DELIVERY == 3) {
            cookbook.deliver();
            history.hasDispatcher = random.nextInt(5) > 0;
        }
        shipped = new ShippedSteps(cookbook.document(), random);
        history.unannouncedCalls = seed % 9 == 2 && cookbook.document().findValue(ShippedSteps.MARK) != null;
        retryAfterMillis = seed % 13 == 9 ? 5000 : 0;
        sendsDirectly = seed % 8 == 4;
        // Only without them is a long cookbook left in the store.
        legacyKeys = random.nextBoolean() && seed % SEEDS_PER_LONG_COOKBOOK != 7;
    }

    /** Plays the run until nothing is left to happen, and gives each promise that it has broken. */
    List<String> play() {
        INSTANCES.forEach(this::start);
        SimulatedClient client = new SimulatedClient(this);
        if (random.nextInt(16) == 0) {
            client.useTheIdBefore();
        }
        faults.armed = true;
        broker.onRecord(client::receive);
        if (history.hasDispatcher) {
            broker.onRequest(new SimulatedDispatcher(this)::receive);
        }
        client.begin();
        SimulatedRivals.start(this);
        if (faults.strikes(SimulatedFault.SERVICE_DOWN, 2)) {
            scheduler.after(random.nextInt(oneOf(List.of(30, 400, 3000))), this::takeBetaDown);
        }
        scheduler.runFor(Duration.ofDays(2).toMillis());
        history.holdersAtTheEnd.addAll(store.holdersOfKeys());
        List<String> broken =
                new HistoryChecker(history, cookbook.document(), shipped.message(), faults.struck()).check();
        if (!scheduler.isIdle()) {
            broken.add("Messages are still going round after two days");
        }
        return broken;
    }

    private void takeBetaDown() {
        history.serviceDownAt = scheduler.millis();
        for (SimulatedInstance instance : List.copyOf(instances)) {
            if (instance.service.equals("beta") && instance.isAlive()) {
                instance.end("goes down with its service", random.nextInt(2));
            }
        }
    }

    void start(String service) {
        long downFor = history.serviceDownAt + EndingChecker.DOWN_MILLIS - scheduler.millis();
        if (service.equals("beta") && downFor > 0) {
            scheduler.after(downFor, () -> start(service));
            return;
        }
        instances.add(new SimulatedInstance(this, service, service + "-" + instances.size()));
        instances.get(instances.size() - 1).start();
    }

    <T> T oneOf(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }
}
