package io.servicewrapper.internal.simulation;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.cookbook.RetryPolicy;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.engine.EnginePorts;
import io.servicewrapper.internal.engine.EngineSettings;
import io.servicewrapper.internal.engine.ExecutorServiceAdapter;
import io.servicewrapper.internal.engine.SilentObserver;
import io.servicewrapper.internal.engine.WorkerPool;
import io.servicewrapper.internal.engine.WorkflowEngine;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.SpanRecorder;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.spi.ObjectStore;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One process of a service. It works on one message at a time, but for claims of ranges. It meets its faults at each call on a port. */
final class SimulatedInstance {
    static final long STEP_TIMEOUT_MILLIS = 2000;

    private static final RunLimits LIMITS = RunLimits.DEFAULTS;
    private static final int OFFLOAD_BYTES = 512;
    private static final long STANDSTILL_MILLIS = 500;

    final String service;
    final String name;
    final TimeoutWatchdog watchdog;
    private final SimulatedSystem system;
    private boolean alive = true;
    private boolean started;
    private boolean busy;
    private boolean inHandler;
    private int overlapping;

    SimulatedInstance(SimulatedSystem system, String service, String name) {
        this.system = system;
        this.service = service;
        this.name = name;
        this.watchdog = new TimeoutWatchdog(() -> TimeUnit.MILLISECONDS.toNanos(system.scheduler.millis()));
    }

    void start() {
        ObjectStore store = system.store.seenBy(this);
        ContentServices contents =
                ContentServices.of(ContentResolver.builder(store).build(), OFFLOAD_BYTES, Path.of("unused"), LIMITS);
        EngineSettings settings = new EngineSettings(
                new InterpreterSettings(service, 300_000, LIMITS, false),
                1,
                new RetryPolicy(2, 10, 1, 70_000),
                STEP_TIMEOUT_MILLIS,
                100,
                Duration.ofDays(7),
                system.legacyKeys,
                Duration.ZERO);
        EnginePorts ports = new EnginePorts(
                system.broker.connect(this),
                new StateBucket(store, "state"),
                contents,
                system.scheduler,
                new SilentObserver(),
                SpanRecorder.OFF,
                StepEventSink.OFF,
                new Directory());
        ExecutorService atOnce = new ExecutorServiceAdapter(Runnable::run);
        ExecutorService followUps = new ExecutorServiceAdapter(
                work -> system.scheduler.after(0, () -> !alive || !busy || inHandler, () -> work(work)));
        new WorkflowEngine(
                        settings,
                        ports,
                        new OperationRegistry(
                                service,
                                Stream.concat(
                                                system.handlers.operations(this).stream(),
                                                system.moreOperations.apply(this).stream())
                                        .toList()),
                        new OperationPipeline(LIMITS, contents.fields(), Operation::invoker, null),
                        watchdog,
                        new WorkerPool(atOnce, followUps, atOnce))
                .start();
        started = true;
        system.onStart.accept(this);
    }

    boolean isAlive() {
        return alive;
    }

    boolean isFree() {
        return alive && !busy;
    }

    void work(Runnable work) {
        boolean wasBusy = busy;
        boolean wasInHandler = inHandler;
        busy = true;
        inHandler = false;
        if (alive) {
            work.run();
        }
        busy = wasBusy;
        inHandler = wasInHandler;
    }

    /** Lets other workers of this process take messages while a put is under way, so that their lanes share a range. */
    void overlapWithOtherWorkers() {
        boolean wasBusy = busy;
        busy = false;
        overlapping++;
        for (int turns = system.random.nextInt(5); turns > 0; turns--) {
            long before = system.scheduler.millis();
            system.scheduler.runOne(before + 20);
            system.history.stoodStill |= system.scheduler.millis() - before > STANDSTILL_MILLIS;
        }
        overlapping--;
        busy = wasBusy;
    }

    /** Lets time pass inside a handler, where the watchdog may give up on it. */
    void spendInHandler(long millis) {
        inHandler = true;
        system.scheduler.runFor(millis);
        watchdog.expireDue();
        Thread.interrupted();
        inHandler = false;
    }

    /** Marks a call on a port, before which anything may happen. Tells whether the process is there to make it. */
    boolean reachesPort() {
        if (!alive || !started) {
            return alive;
        }
        FaultPlan faults = system.faults;
        if (faults.strikes(SimulatedFault.CONNECTION_CUT, 30)) {
            system.history.note(() -> name + " loses its connection");
            system.broker.takeBack(this, 0);
        }
        long reachedAt = system.scheduler.millis();
        if (faults.strikes(SimulatedFault.INTERLEAVING, 4)) {
            for (int turns = 1 + system.random.nextInt(6); turns > 0; turns--) {
                system.scheduler.runOne(system.scheduler.millis() + 20);
            }
        }
        if (faults.strikes(SimulatedFault.PAUSE, 30)) {
            system.history.note(() -> name + " stands still");
            system.scheduler.runFor(system.random.nextInt(8000));
        }
        system.history.stoodStill |= system.scheduler.millis() - reachedAt > STANDSTILL_MILLIS;
        if (faults.strikes(SimulatedFault.CRASH, 25)) {
            end("crashes", 1);
        } else if (faults.strikes(SimulatedFault.ORDERLY_STOP, 40)) {
            end("is stopped", 0);
        }
        return alive;
    }

    void end(String how, int crashes) {
        system.history.note(() -> name + " " + how);
        system.history.betaDiedBetweenSteps |= service.equals("beta") && ((busy && !inHandler) || overlapping > 0);
        alive = false;
        system.broker.takeBack(this, crashes);
        system.scheduler.after(system.random.nextInt(3000), () -> system.start(service));
    }

    private final class Directory implements ServiceDirectory {
        @Override
        public boolean keepsLedger(String other) {
            return system.instances.stream().anyMatch(each -> each.alive && each.service.equals(other))
                    && !system.faults.strikes(SimulatedFault.UNHEARD_SERVICE, 2);
        }

        @Override
        public boolean shipsCookbook(String other, String operation) {
            return operation.startsWith("shipped-") && !system.history.unannouncedCalls;
        }

        @Override
        public boolean siblingOffers(String operation) {
            return false;
        }
    }
}
