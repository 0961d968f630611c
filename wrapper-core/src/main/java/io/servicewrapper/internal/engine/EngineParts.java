package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.message.RunReader;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.run.InterpreterContext;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.run.RunInterpreter;
import io.servicewrapper.internal.run.RunOrder;
import io.servicewrapper.internal.run.RunReplayer;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.state.BucketClaimCheckStore;
import io.servicewrapper.internal.state.JoinBarrier;
import io.servicewrapper.internal.state.LaneStopStore;
import io.servicewrapper.internal.state.Ledger;
import io.servicewrapper.internal.state.LedgerStore;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import io.servicewrapper.internal.state.SignalStore;
import io.servicewrapper.internal.state.StandingWriteClaimStore;

/** What all hops of one engine share. */
record EngineParts(
        EngineSettings settings,
        EnginePorts ports,
        RunInterpreter interpreter,
        RunReader reader,
        TaskExecutor tasks,
        RunReplayer replayer,
        WriteInspector writes,
        Ledger ledger,
        LegacyKeyStore legacy,
        StandingWriteClaimStore standing,
        LateWriteHandler lateWrites,
        JoinBarrier joinBarrier,
        ParkedRunStore parkedRuns,
        SignalStore signals,
        WaitingRunCache waitingSpots,
        DelayedSignalTracker delayedSignals,
        LaneStopStore laneStops,
        ServiceQueueMonitor queues,
        CancellationCache cancellationCache,
        MessageFactory messageFactory,
        StepEventReporter reporter,
        WorkerPool workers) {

    static EngineParts of(
            EngineSettings settings,
            EnginePorts ports,
            OperationRegistry operations,
            OperationPipeline pipeline,
            TimeoutWatchdog watchdog,
            WorkerPool workers) {
        InterpreterContext context = new InterpreterContext(
                settings.interpreter(), ports.contents().offloader(), new BucketClaimCheckStore(ports.state()));
        RunInterpreter interpreter = new RunInterpreter(context);
        RunReader reader = new RunReader(interpreter, context);
        RunReplayer replayer = new RunReplayer(context);
        WriteInspector writes = new WriteInspector(context);
        DelayedSignalTracker delayedSignals = new DelayedSignalTracker(ports);
        CancellationCache cancellationCache =
                new CancellationCache(ports, workers, settings.stateRetention(), delayedSignals);
        StepEventReporter reporter = new StepEventReporter(ports, settings.service());
        return new EngineParts(
                settings,
                ports,
                interpreter,
                reader,
                new TaskExecutor(
                        settings, ports, interpreter, operations, pipeline, watchdog, cancellationCache, reporter),
                replayer,
                writes,
                new Ledger(new LedgerStore(ports.state()), reader, new RunOrder(context.claimCheckStore())),
                new LegacyKeyStore(ports.state(), settings.legacyKeys()),
                new StandingWriteClaimStore(ports.state()),
                new LateWriteHandler(ports, writes, replayer),
                new JoinBarrier(ports.state()),
                new ParkedRunStore(ports.state()),
                new SignalStore(ports.state(), ports.clock(), settings.stateRetention()),
                new WaitingRunCache(),
                delayedSignals,
                new LaneStopStore(ports.state()),
                new ServiceQueueMonitor(ports),
                cancellationCache,
                new MessageFactory(settings, ports, interpreter, writes, context.claimCheckStore()),
                reporter,
                workers);
    }

    long now() {
        return ports.clock().millis();
    }

    /** A failure that no operation has had a say in. */
    RunEvent failed(Failure failure) {
        return new RunEvent.Failed(failure, settings.retry(), null);
    }
}
