package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.engine.DeliveryProcessor.DeliveryContext;
import io.servicewrapper.internal.message.ControlMessage;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.state.LegacyKeyStore;
import io.servicewrapper.internal.state.ParkedRunStore;
import io.servicewrapper.internal.state.SignalStore;
import io.servicewrapper.spi.StorageException;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Stores one signal, and wakes the runs that wait for its name until one has taken it. Without a {@code signal_id}, a
 * signal that equals an earlier one is a copy, unless a step is waiting for it right now.
 */
final class SignalReceiver {
    private final SignalStore signals;
    private final ParkedRunStore parkedRuns;
    private final ParkedRunWaker waker;
    private final DelayedSignalTracker delayedSignals;
    private final WaitingRunCache waitingRuns = new WaitingRunCache();

    SignalReceiver(
            SignalStore signals, ParkedRunStore parkedRuns, ParkedRunWaker waker, DelayedSignalTracker delayedSignals) {
        this.signals = signals;
        this.parkedRuns = parkedRuns;
        this.waker = waker;
        this.delayedSignals = delayedSignals;
    }

    void receive(DeliveryContext context, ControlMessage.Signal signal) {
        new Reception(context, signal).receive();
    }

    private final class Reception {
        private final DeliveryContext context;
        private final ControlMessage.Signal signal;
        private final SignalStore.Incoming incoming;
        private final boolean repeated;
        private SignalStore.Receipt receipt = new SignalStore.Receipt.Equal();

        Reception(DeliveryContext context, ControlMessage.Signal signal) {
            this.context = context;
            this.signal = signal;
            this.incoming = new SignalStore.Incoming(
                    signal, context.delivery().message().id());
            this.repeated = context.repeated();
        }

        void receive() {
            try {
                receipt = signals.add(incoming);
                offer();
                if (receipt instanceof SignalStore.Receipt.Equal) {
                    receipt = signals.addIfOthersAreSpent(incoming);
                    if (receipt instanceof SignalStore.Receipt.Stored) {
                        offer();
                    }
                }
            } catch (StorageException e) {
                delayedSignals.announce(signal.workflowId());
                throw e;
            }
        }

        private void offer() {
            if (!repeated && offerTo(waitingRuns.of(signal))) {
                return;
            }
            Queue<String> spots = new ArrayDeque<>(parkedRuns.spots(signal.workflowId(), signal.name()));
            offerTo(spots);
            waitingRuns.keep(signal, spots);
        }

        /** Tries spots until nothing is left to do for this signal, and tells whether that is so. */
        private boolean offerTo(Queue<String> spots) {
            while (!isDone()) {
                String spot = spots.poll();
                if (spot == null) {
                    return false;
                }
                waker.wake(context, signal.workflowId(), spot, LegacyKeyStore.Waker.SIGNAL, this::addIfNeeded);
            }
            return true;
        }

        /** Before a crash, this very delivery may have begun to wake any of the runs, so it then tries them all. */
        private boolean isDone() {
            return !repeated
                    && (receipt instanceof SignalStore.Receipt.Copy
                            || (receipt instanceof SignalStore.Receipt.Stored stored
                                    && signals.isTaken(signal, stored.position())));
        }

        /** A redelivery with no message id cannot be told from the earlier signal, so it is always a copy. */
        private void addIfNeeded(Run waiting) {
            if (receipt instanceof SignalStore.Receipt.Equal && (incoming.messageId() != null || !repeated)) {
                receipt = signals.addFor(waiting, incoming);
            }
        }
    }
}
