package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.gateway.console.RunView.Panel;
import io.servicewrapper.internal.gateway.console.RunView.Picker;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Fills the panel beside the graph. */
final class StepPanelBuilder {

    private StepPanelBuilder() {}

    static Panel ofStep(
            RunDetail run, StepNode node, StepStatusResolver states, StepLabels labels, StepValueReader values) {
        StepStatus state = states.of(node);
        List<Picker> pickers = StepValueReader.loopsAround(node).stream()
                .map(loop -> new Picker(
                        loop.step().id(),
                        values.item(loop),
                        values.output(loop).path("count").intValue(0)))
                .takeWhile(picker -> picker.count() > 0)
                .toList();
        List<JsonPreview> shown = new ArrayList<>();
        // Only a final record is redacted, so nothing of a submitted cookbook's inputs is shown.
        if (node.step() instanceof Step.Task task
                && state.hasBegun()
                && run.record().exists()) {
            JsonPreview.of("Input", values.input(node, task)).forEach(shown::add);
        }
        JsonPreview.of("Output", values.output(node)).forEach(shown::add);
        if (node.step().id().equals(run.summary().stepId())) {
            filled("Error details", run.record().errorDetails()).forEach(shown::add);
        }
        filled("Retries", retries(run, node)).forEach(shown::add);
        return new Panel(node.step().id(), labels.caption(node), state, pickers, shown);
    }

    static Panel ofRun(RunDetail run) {
        FinalRecord record = run.record();
        List<JsonPreview> shown = Stream.of(
                        filled("Error details", record.errorDetails()),
                        filled("Failed compensations", record.compensationErrors()),
                        filled("Original message", record.original()),
                        JsonPreview.of("Input", record.input()),
                        JsonPreview.of("Output", record.output()))
                .flatMap(Function.identity())
                .toList();
        return new Panel(null, "", null, List.of(), shown);
    }

    /** The record keeps the retries of a nested step with those of its top-level one. */
    private static JsonNode retries(RunDetail run, StepNode node) {

        String id = node.step().id();
        return Json.array()
                .addAll(StepLabels.execution(run, node.top())
                        .path("retry_history")
                        .valueStream()
                        .filter(retry -> retry.path("step_id").stringValue(id).equals(id))
                        .toList());
    }

    private static Stream<JsonPreview> filled(String title, JsonNode value) {
        return value.isEmpty() ? Stream.empty() : JsonPreview.of(title, value);
    }
}
