package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.ledger.Ledger;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.operation.Pipeline;
import io.servicewrapper.internal.operation.Watchdog;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.Interpreter;
import io.servicewrapper.internal.run.Replayer;
import io.servicewrapper.internal.run.RunOrder;
import io.servicewrapper.internal.run.World;
import io.servicewrapper.internal.run.WriteInspector;
import io.servicewrapper.internal.state.LaneStops;
import io.servicewrapper.internal.state.LedgerStore;
import io.servicewrapper.internal.state.LegacyKeys;
import io.servicewrapper.internal.state.Meetings;
import io.servicewrapper.internal.state.Parking;
import io.servicewrapper.internal.state.Signals;
import io.servicewrapper.internal.state.StandingClaims;
import io.servicewrapper.internal.state.StoredVault;
import io.servicewrapper.internal.wire.RunReader;

/** What all hops of one engine share. */
record Parts(
        EngineSettings settings,
        Ports ports,
        Interpreter interpreter,
        RunReader reader,
        Tasks tasks,
        Replayer replayer,
        WriteInspector writes,
        Ledger ledger,
        LegacyKeys legacy,
        StandingClaims standing,
        LateWrites lateWrites,
        Meetings meetings,
        Parking parking,
        Signals signals,
        WaitingSpots waitingSpots,
        DelayedSignals delayedSignals,
        LaneStops laneStops,
        ServiceQueues queues,
        Cancelled cancelled,
        Letters letters,
        Reporter reporter,
        Workers workers) {

    static Parts of(
            EngineSettings settings,
            Ports ports,
            Operations operations,
            Pipeline pipeline,
            Watchdog watchdog,
            Workers workers) {
        World world = new World(settings.rules(), ports.contents().offloader(), new StoredVault(ports.state()));
        Interpreter interpreter = new Interpreter(world);
        RunReader reader = new RunReader(interpreter, world);
        Replayer replayer = new Replayer(world);
        WriteInspector writes = new WriteInspector(world);
        DelayedSignals delayedSignals = new DelayedSignals(ports);
        Cancelled cancelled = new Cancelled(ports, workers, settings.stateRetention(), delayedSignals);
        Reporter reporter = new Reporter(ports, settings.service());
        return new Parts(
                settings,
                ports,
                interpreter,
                reader,
                new Tasks(settings, ports, interpreter, operations, pipeline, watchdog, cancelled, reporter),
                replayer,
                writes,
                new Ledger(new LedgerStore(ports.state()), reader, new RunOrder(world.vault())),
                new LegacyKeys(ports.state(), settings.legacyKeys()),
                new StandingClaims(ports.state()),
                new LateWrites(ports, writes, replayer),
                new Meetings(ports.state()),
                new Parking(ports.state()),
                new Signals(ports.state(), ports.clock(), settings.stateRetention()),
                new WaitingSpots(),
                delayedSignals,
                new LaneStops(ports.state()),
                new ServiceQueues(ports),
                cancelled,
                new Letters(settings, ports, interpreter, writes, world.vault()),
                reporter,
                workers);
    }

    long now() {
        return ports.clock().millis();
    }

    /** A failure that no operation has had a say in. */
    Event failed(Failure failure) {
        return new Event.Failed(failure, settings.retry(), null);
    }
}
