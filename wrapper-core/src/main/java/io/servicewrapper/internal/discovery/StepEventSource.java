package io.servicewrapper.internal.discovery;

import java.util.List;
import java.util.function.Consumer;

/** The step events of all services. They are sent only while somebody has subscribed. */
public interface StepEventSource {
    /** Announces this instance as a gateway, and passes on each batch. The receiver must not block. */
    void subscribe(Consumer<List<StepEvent>> receiver);
}
