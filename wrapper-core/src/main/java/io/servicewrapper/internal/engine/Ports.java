package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.broker.Broker;
import io.servicewrapper.internal.events.StepSink;
import io.servicewrapper.internal.offload.Contents;
import io.servicewrapper.internal.registry.ServiceDirectory;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.trace.Tracing;
import java.time.Clock;

/** What the engine works on. */
public record Ports(
        Broker broker,
        StateBucket state,
        Contents contents,
        Clock clock,
        Observer observer,
        Tracing tracing,
        StepSink events,
        ServiceDirectory directory) {}
