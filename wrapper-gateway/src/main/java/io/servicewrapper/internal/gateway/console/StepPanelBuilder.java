package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.gateway.console.RunView.Panel;
import io.servicewrapper.internal.gateway.console.RunView.Picker;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.message.FinalRecord;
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
        boolean repeated = StepValueReader.isRepeated(node);
        boolean failedHere = node.step().id().equals(run.summary().stepId());
        boolean ran = repeated ? failedHere || !values.output(node).isMissingNode() : state.hasBegun();
        String when = repeated ? " in the last iteration" : "";
        // Only a final record is redacted, so nothing of a submitted cookbook's inputs is shown.
        if (node.step() instanceof Step.Task task && ran && run.record().exists()) {
            JsonPreview.of("Input" + when, values.input(node, task)).forEach(shown::add);
        }
        JsonPreview.of("Output" + when, values.output(node)).forEach(shown::add);
        if (failedHere) {
            filled("Error details", run.record().errorDetails()).forEach(shown::add);
        }
        filled("Retries", StepLabels.retriesOf(run, node, node.step().id())).forEach(shown::add);
        return new Panel(node.step().id(), labels.caption(node), state, pickers, shown);
    }

    /** For a step that the run's cookbook does not show. The record has neither its input nor its output. */
    static Panel ofEvents(
            RunDetail run, String id, RunActivity activities, StepStatusResolver states, StepLabels labels) {
        List<JsonPreview> shown = new ArrayList<>();
        if (activities.failedInnerStep().filter(id::equals).isPresent()) {
            filled("Error details", run.record().errorDetails()).forEach(shown::add);
        }
        activities.callerOf(id).stream()
                .flatMap(call -> filled("Retries", StepLabels.retriesOf(run, call, id)))
                .forEach(shown::add);
        return new Panel(id, labels.caption(id), states.of(id), List.of(), shown);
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

    private static Stream<JsonPreview> filled(String title, JsonNode value) {
        return value.isEmpty() ? Stream.empty() : JsonPreview.of(title, value);
    }
}
