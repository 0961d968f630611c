package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.port.ExchangeNames;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Listens to the step events of all services, from the first subscription on. */
public final class StepEventReceiver implements StepEventSource {

    private final Broker broker;
    private final Runnable onListening;
    private final List<Consumer<List<StepEvent>>> receivers = new CopyOnWriteArrayList<>();

    /** Creates a receiver whose {@code onListening} announces this instance as a gateway. */
    public StepEventReceiver(Broker broker, Runnable onListening) {
        this.broker = broker;
        this.onListening = onListening;
    }

    @Override
    public synchronized void subscribe(Consumer<List<StepEvent>> receiver) {
        receivers.add(receiver);
        if (receivers.size() == 1) {
            broker.listen(ExchangeNames.EVENTS, onListening, this::hear);
        }
    }

    private void hear(BrokerMessage message) {
        List<StepEvent> events = StepEventBatch.read(message);
        if (!events.isEmpty()) {
            receivers.forEach(receiver -> receiver.accept(events));
        }
    }
}
