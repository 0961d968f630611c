package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;

/** Checks the services that steps name, and each task against its operation's contract. */
final class TaskContractCheck {

    private final Function<String, ServiceContracts> offers;
    private final Set<String> known;
    private final InputTypeCheck fit;
    private final CheckResultCollector findings;
    private final Set<String> warnedOf = new HashSet<>();
    private final IdentityHashMap<JsonNode, SchemaOutline> outlines = new IdentityHashMap<>();

    TaskContractCheck(
            Function<String, ServiceContracts> offers,
            Set<String> known,
            InputTypeCheck fit,
            CheckResultCollector findings) {
        this.offers = offers;
        this.known = known;
        this.fit = fit;
        this.findings = findings;
    }

    void service(String name, String path) {
        ServiceContracts.State state = offers.apply(name).state();
        if (state == ServiceContracts.State.UP || (state != ServiceContracts.State.MISSING && !warnedOf.add(name))) {
            return;
        }
        String problem = switch (state) {
            case DOWN -> "is down. Its steps wait in its queue until an instance starts.";
            case SILENT ->
                "has a queue, but has not announced itself. It is down, or a peer that does not register,"
                        + " so its steps are not checked." + SpellingSuggester.hint(name, known);
            case UNCERTAIN ->
                "has not announced itself, and the broker has not said whether it has a queue."
                        + SpellingSuggester.hint(name, known);
            case OUT_OF_SIGHT ->
                "cannot be known without a real broker, so its steps are not checked."
                        + SpellingSuggester.hint(name, known);
            default -> "is unknown." + SpellingSuggester.hint(name, known);
        };
        findings.add(
                new DocumentFault(path + ".service", "the service \"" + name + "\" " + problem),
                state == ServiceContracts.State.MISSING);
    }

    /** Gives the task's output. A service that is down may come back with other contracts, so its last ones only warn. */
    StaticValue task(Step.Task task, StaticValue input) {
        ServiceContracts offer = offers.apply(task.service());
        boolean up = offer.state() == ServiceContracts.State.UP;
        String path = task.header().path();
        List<OperationInfo> candidates = offer.candidates(task.operation());
        if (candidates.isEmpty() && !offer.versions().isEmpty()) {
            findings.add(
                    new DocumentFault(
                            path + ".operation",
                            "the service \"" + task.service() + "\" " + offer.lacks(task.operation())),
                    up);
        }
        candidates.stream()
                .map(operation -> fit.faults(input, outline(operation.input()), path + ".input"))
                .min(Comparator.comparingInt(List::size))
                .ifPresent(faults -> faults.forEach(fault -> findings.add(fault, up)));
        return up
                ? StaticValue.either(candidates.stream()
                        .map(each ->
                                StaticValue.declared(outline(each.output()), "the operation \"" + each.name() + "\""))
                        .toList())
                : StaticValue.OPEN;
    }

    private SchemaOutline outline(JsonNode schema) {
        return outlines.computeIfAbsent(schema, SchemaOutline::of);
    }
}
