package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.SpanRecorder;
import io.servicewrapper.internal.state.StateBucket;
import java.time.Clock;

/** What the engine works on. */
public record EnginePorts(
        Broker broker,
        StateBucket state,
        ContentServices contents,
        Clock clock,
        EngineObserver observer,
        SpanRecorder tracing,
        StepEventSink events,
        ServiceDirectory directory) {}
