package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.gateway.history.RunSummary;
import io.servicewrapper.internal.gateway.history.StepEventLog;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.Timestamps;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The events of one run for one client: first those that the history has, then the new ones, each once. */
final class RunEventStream {
    private final SseConnection stream;
    private final List<StepEvent> early = new ArrayList<>();
    private @Nullable Set<StepEvent> past;

    RunEventStream(SseConnection stream) {
        this.stream = stream;
    }

    synchronized void begin(List<StepEvent> stored) {
        past = new HashSet<>(stored);
        stored.forEach(this::send);
        early.forEach(this::add);
        early.clear();
    }

    synchronized void add(StepEvent event) {
        if (!StepEventLog.isShown(event)) {
            return;
        }
        if (past == null) {
            early.add(event);
        } else if (!past.contains(event)) {
            send(event);
        }
    }

    void end(RunSummary run) {
        stream.send(
                "end",
                Json.object()
                        .put("workflow_id", run.workflowId())
                        .put("status", run.status().spelling()));
        stream.end();
    }

    private void send(StepEvent event) {
        stream.send(
                "step",
                Json.object()
                        .put("workflow_id", event.workflowId())
                        .put("generation", event.generation())
                        .put("step_id", event.stepId())
                        .put("units", event.units())
                        .put("kind", event.kind().name().toLowerCase(Locale.ROOT))
                        .put("service", event.service())
                        .put("operation", event.operation())
                        .put("attempt", event.attempt())
                        .put("at", Timestamps.format(event.at()))
                        .put("millis", event.millis())
                        .put("detail", event.detail()));
    }
}
