package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.message.RunReader;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.internal.run.InterpreterContext;
import io.servicewrapper.internal.run.RunInspector;
import io.servicewrapper.internal.run.RunInterpreter;
import io.servicewrapper.internal.run.RunProgressComparator;
import io.servicewrapper.internal.run.RunReplayer;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.state.BucketClaimCheckStore;
import io.servicewrapper.internal.state.ExclusiveKeyStore;
import io.servicewrapper.internal.state.JoinBarrier;
import io.servicewrapper.internal.state.LaneStopStore;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerStore;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import io.servicewrapper.internal.state.SignalStore;
import io.servicewrapper.internal.state.SlotClaimStore;
import io.servicewrapper.internal.state.StandingWriteClaimStore;
import io.servicewrapper.internal.state.StateBucket;
import java.time.Clock;

/** Takes this service's part in runs: consumes its queues, and gives each delivery to a worker. */
public final class WorkflowEngine {

    private final EngineSettings settings;
    private final Broker broker;
    private final WorkerPool workers;
    private final CancellationCache cancellations;
    private final DeliveryProcessor processor;
    private final RunMessageHandler runMessages;
    private final ControlMessageHandler controlMessages;

    public WorkflowEngine(
            EngineSettings settings,
            EnginePorts ports,
            OperationRegistry operations,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog) {
        this(settings, ports, operations, pipeline, watchdog, new WorkerPool(settings.concurrency()));
    }

    public WorkflowEngine(
            EngineSettings settings,
            EnginePorts ports,
            OperationRegistry operations,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog,
            WorkerPool workers) {
        this.settings = settings;
        this.broker = ports.broker();
        this.workers = workers;
        Clock clock = ports.clock();
        StateBucket state = ports.state();

        var claimChecks = new BucketClaimCheckStore(state);
        var context =
                new InterpreterContext(settings.interpreter(), ports.contents().offloader(), claimChecks);
        var interpreter = new RunInterpreter(context);
        var reader = new RunReader(interpreter, context);
        var replayer = new RunReplayer(context);
        var runs = new RunInspector(context);
        var inspector = new WriteInspector(context);

        var ledger = new Ledger(new LedgerStore(state), reader, new RunProgressComparator(claimChecks));
        var legacy = new LegacyKeyStore(state, settings.legacyKeys());
        var slotClaims = new SlotClaimStore(
                state, settings.legacyKeys(), new SlotRangePolicy(settings, ports.directory())::allowsRanges);
        var joinBarrier = new JoinBarrier(state);
        var laneStops = new LaneStopStore(state);
        var parkedRuns = new ParkedRunStore(state);
        var signals = new SignalStore(state, clock, settings.stateRetention());

        var delayedSignals = new DelayedSignalTracker(ports);
        this.cancellations = new CancellationCache(ports, workers, settings.stateRetention(), delayedSignals);
        var reporter = new StepEventReporter(ports, settings.service());
        var queues = new ServiceQueueMonitor(ports);
        var compactor = new LongCookbookCompactor(settings, ports);
        var warningLog = new WarningLog();
        var messages = new MessageFactory(settings, ports, runs, inspector, claimChecks, compactor, warningLog);
        var recordSize = new RecordSizeCheck(settings, ports, operations);
        var lateWrites = new LateWriteHandler(ports, inspector, replayer);
        var tasks = new TaskExecutor(settings, ports, runs, operations, pipeline, watchdog, cancellations, reporter);
        var sender = new RunSender(clock, ports.directory(), queues, tasks);
        var keys = new KeyArbiter(settings, new ExclusiveKeyStore(state));
        var waker = new ParkedRunWaker(
                clock, reader, ledger, legacy, parkedRuns, signals, laneStops, cancellations, delayedSignals, keys);
        var parker = new RunParker(clock, parkedRuns, legacy, laneStops, cancellations, waker, keys);
        var ender = new RunEnder(settings, clock, ledger, messages, lateWrites, replayer, keys, tasks);
        var writes = new WriteExecutor(
                settings,
                clock,
                tasks,
                inspector,
                legacy,
                new StandingWriteClaimStore(state),
                lateWrites,
                queues,
                reporter,
                sender);
        var requester = new DeliveryRequester(settings, clock, messages, reporter);
        var follower = new LedgerFollower(
                queues, cancellations, slotClaims, joinBarrier, legacy, sender, parker, requester, ender, keys);
        var effects = new EffectExecutor(
                settings,
                clock,
                interpreter,
                ledger,
                legacy,
                tasks,
                cancellations,
                reporter,
                slotClaims,
                new TaskRouter(tasks, writes, sender, laneStops, reporter),
                sender,
                parker,
                requester,
                writes,
                ender,
                follower);
        var overdue = new OverdueRunEnder(settings, clock, ledger, inspector, queues, cancellations, effects, keys);

        this.processor =
                new DeliveryProcessor(settings, ports, workers, ledger, tasks, messages, compactor, reporter, effects);
        var results = new DeliveryResultReceiver(settings, ports, ledger, cancellations);
        this.runMessages = new RunMessageHandler(
                settings,
                reader,
                recordSize,
                replayer,
                legacy,
                cancellations,
                waker,
                overdue,
                results,
                effects,
                warningLog);
        this.controlMessages = new ControlMessageHandler(
                settings.limits(),
                cancellations,
                parkedRuns,
                waker,
                new SignalReceiver(signals, parkedRuns, waker, delayedSignals),
                warningLog);
    }

    public void start() {
        startOnOwnQueue();
        broker.consume(
                QueueNames.SIGNAL,
                delivery -> workers.takeAside(
                        delivery, () -> processor.process(delivery, "receive signal", controlMessages::handle)));
        takeRuns(QueueNames.INIT);
        takeRuns(QueueNames.CONTROL);
        takeRuns(QueueNames.DUE);
    }

    /** Leaves the shared queues to others, so that this process holds no run that is not addressed to it. */
    public void startOnOwnQueue() {
        cancellations.listen();
        takeRuns(QueueNames.of(settings.service()));
    }

    private void takeRuns(String queue) {
        broker.consume(
                queue,
                delivery ->
                        workers.take(delivery, () -> processor.process(delivery, "receive run", runMessages::handle)));
    }

    /** Stops consuming, then waits until the running handlers have finished and their successors are confirmed. */
    public void stop() {
        broker.stopConsuming();
        workers.drain(settings.shutdownTimeout());
    }
}
