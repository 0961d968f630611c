package io.servicewrapper.internal.simulation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** The real engines of two services, over a simulated broker, store, clock and client. One seed decides everything. */
final class SimulatedSystem {
    private static final List<String> INSTANCES = List.of("alpha", "alpha", "alpha", "beta", "beta");

    final Random random;
    final Scheduler scheduler;
    final FaultPlan faults;
    final History history;
    final SimulatedBroker broker;
    final SimulatedStore store;
    final SimulatedHandlers handlers;
    final GeneratedCookbook cookbook;
    final boolean legacyKeys;
    final List<SimulatedInstance> instances = new ArrayList<>();

    /** @param lyingStore whether put-if-absent overwrites and claims to have been first */
    SimulatedSystem(long seed, boolean lyingStore) {
        // Neighbouring seeds would give Random nearly the same first numbers.
        random = new Random(new SplittableRandom(seed).nextLong());
        scheduler = new Scheduler(random);
        faults = new FaultPlan(random);
        history = new History(scheduler);
        broker = new SimulatedBroker(this);
        store = new SimulatedStore(this, lyingStore);
        handlers = new SimulatedHandlers(this);
        cookbook = new GeneratedCookbook(random);
        legacyKeys = random.nextBoolean();
    }

    /** Plays the run until nothing is left to happen, and gives each promise that it has broken. */
    List<String> play() {
        INSTANCES.forEach(this::start);
        SimulatedClient client = new SimulatedClient(this);
        broker.onRecord(client::receive);
        client.begin();
        scheduler.runFor(Duration.ofDays(2).toMillis());
        List<String> broken = new HistoryChecker(history, cookbook.document(), faults.struck()).check();
        if (!scheduler.isIdle()) {
            broken.add("Messages are still going round after two days");
        }
        return broken;
    }

    void start(String service) {
        instances.add(new SimulatedInstance(this, service, service + "-" + instances.size()));
        instances.get(instances.size() - 1).start();
    }

    <T> T oneOf(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }
}
