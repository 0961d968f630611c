package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFragment;
import io.servicewrapper.internal.support.JsonFragmentCache;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A normalised cookbook with the outputs of its finished top-level steps. It is immutable. A hop reads only the steps
 * that it touches, since the whole was checked when the run began.
 */
public final class Cookbook {

    static final String EXECUTION = "_execution";
    static final String OUTPUT_ADVICE = "is ignored, since a step's output is what it gives."
            + " Read the step as {{steps.<id>.output}}, in a later input or in the cookbook's \"output\"";

    private static final List<String> OTHER_TIMEOUTS = List.of("global_timeout", "timeoutMs");
    private static final ValuePath ROOT = ValuePath.dotted("");

    /** A top-level step as it was parsed at that position. */
    private record ParsedStep(int top, Map<String, StepNode> index) {}

    /** What only a look at every step can tell. */
    private record Traits(boolean showsWrite, boolean repeats, boolean excludes) {}

    private final ObjectNode document;
    private final JsonNode steps;
    private final AtomicReferenceArray<Map<String, StepNode>> parsed;
    private volatile @Nullable Boolean mayCompensate;
    private volatile @Nullable Traits traits;
    private volatile @Nullable List<DocumentFault> stepWarnings;

    private Cookbook(ObjectNode document, AtomicReferenceArray<Map<String, StepNode>> parsed) {
        this.document = document;
        this.steps = document.path("steps");
        this.parsed = parsed;
    }

    /** A cache for the steps that have not run yet. Those that are read through it are checked and parsed only once. */
    public static JsonFragmentCache stepCache() {
        return new JsonFragmentCache("steps", EXECUTION);
    }

    /** A cookbook that was normalised and checked at an earlier hop. */
    public static Cookbook trusted(ObjectNode document) {
        return new Cookbook(
                document, new AtomicReferenceArray<>(document.path("steps").size()));
    }

    /**
     * Normalises and checks a cookbook as it was submitted.
     *
     * @throws FailureException with every fault, or with the limit that is passed
     */
    public static Cookbook checked(JsonNode source, RunLimits limits) {
        return CheckedCookbookCache.get(source, limits);
    }

    static Cookbook check(JsonNode source, RunLimits limits) {
        Cookbook cookbook = trusted(CookbookNormaliser.normalise(source, limits));
        List<DocumentFault> faults = new ArrayList<>();
        cookbook.readAll(faults);
        refuse(faults);
        return cookbook;
    }

    /** Finds the faults, and gives the warnings, of all that {@link CheckedCookbookCache} remembers. */
    private List<DocumentFault> readAll(List<DocumentFault> faults) {
        List<DocumentFault> warnings = new ArrayList<>();
        List<Step> all = new ArrayList<>();
        if (!steps.isArray() || steps.isEmpty()) {
            faults.add(new DocumentFault("steps", "must be a list with at least one step"));
        } else {
            for (int i = 0; i < size(); i++) {
                all.add(parse(i, faults, warnings));
            }
        }
        new JsonObjectReader(document, "", faults).wholeNumber("timeout_ms", 0);
        ReferenceCheck.check(all, JsonTemplate.of(document.path("output")), faults, warnings);
        List<DocumentFault> found = List.copyOf(warnings);
        stepWarnings = found;
        return found;
    }

    /**
     * What is written here and is not honoured. It follows from the normalised document alone, so any hop can tell, but
     * one that has not checked the cookbook reads every step for it.
     */
    public List<DocumentFault> warnings() {
        List<DocumentFault> known = stepWarnings;
        List<DocumentFault> warnings = new ArrayList<>(known != null ? known : readAll(new ArrayList<>()));
        TopLevelKeyCheck.check(this, new JsonObjectReader(document, ROOT, new ArrayList<>(), warnings));
        if (HiddenRootCheck.mayHide(input())) {
            // Every step without a fault has been parsed by now.
            Stream<StepNode> nodes = IntStream.range(0, size())
                    .mapToObj(parsed::get)
                    .filter(Objects::nonNull)
                    .flatMap(index -> index.values().stream());
            warnings.addAll(HiddenRootCheck.warnings(this, nodes));
        }
        return warnings;
    }

    public static void refuse(List<DocumentFault> faults) {
        if (!faults.isEmpty()) {
            throw ErrorCode.INVALID_COOKBOOK.exception("The cookbook cannot run", faults);
        }
    }

    /** The JSON, which must not be changed. */
    public ObjectNode document() {
        return document;
    }

    public JsonNode input() {
        return document.path("api_input");
    }

    public int size() {
        return steps.size();
    }

    public String id(int index) {
        return steps.path(index).path("step_id").asString("");
    }

    /** The position of a top-level step, or -1. */
    public int indexOf(String id) {
        for (int i = 0; i < size(); i++) {
            if (id(i).equals(id)) {
                return i;
            }
        }
        return -1;
    }

    /** The step with this id, which is the top-level step at {@code top} or lies inside it. */
    public StepNode node(int top, String id) {
        StepNode node = index(top).get(id);
        if (node == null) {
            throw ErrorCode.INVALID_COOKBOOK.exception(
                    "The run is at the step \"" + id + "\", which the step \"" + id(top) + "\" no longer has");
        }
        return node;
    }

    public Optional<StepNode> find(String id) {
        return IntStream.range(0, size())
                .mapToObj(top -> index(top).get(id))
                .filter(Objects::nonNull)
                .findFirst();
    }

    private Map<String, StepNode> index(int top) {
        Map<String, StepNode> index = parsed.get(top);
        if (index != null) {
            return index;
        }
        ParsedStep known = JsonFragment.compiled(steps.path(top), ParsedStep.class);
        if (known != null && known.top == top) {
            parsed.set(top, known.index);
        } else {
            List<DocumentFault> faults = new ArrayList<>();
            parse(top, faults, null);
            refuse(faults);
            JsonFragment.remember(steps.path(top), new ParsedStep(top, parsed.get(top)));
        }
        return parsed.get(top);
    }

    private Step parse(int top, List<DocumentFault> faults, @Nullable List<DocumentFault> warnings) {
        Step step = StepParser.parse(
                new JsonObjectReader(steps.path(top), ValuePath.dotted("steps[" + top + "]"), faults, warnings),
                StepKeyCheck.Place.TOP_LEVEL);
        if (faults.isEmpty()) {
            parsed.set(top, new StepNode(step, null, top).index());
        }
        return step;
    }

    /** The output of a top-level step, or a missing node. */
    public JsonNode output(int index) {
        return steps.path(index).path("output");
    }

    /** The template for {@code api_output}, if there is one. */
    public Optional<JsonTemplate> outputTemplate() {
        JsonNode output = document.path("output");
        return Json.absent(output) ? Optional.empty() : Optional.of(JsonTemplate.of(output));
    }

    /** False only if no task has a compensation. */
    public boolean mayCompensate() {
        Boolean known = mayCompensate;
        if (known == null) {
            known = steps.findValue("compensate") != null;
            mayCompensate = known;
        }
        return known;
    }

    /** Whether a step says that it writes, by {@code mutates} or {@code compensate}. It reads every step. */
    public boolean showsWrite() {
        return traits().showsWrite;
    }

    /** Whether it has a {@code while} or an {@code until} step. It reads every step. */
    public boolean repeats() {
        return traits().repeats;
    }

    /** Whether it has an exclusive step. It reads every step. */
    public boolean excludes() {
        return traits().excludes;
    }

    private Traits traits() {
        Traits known = traits;
        if (known == null) {
            List<Step> all = stepsFrom(0).toList();
            known = new Traits(
                    all.stream()
                            .anyMatch(step ->
                                    step instanceof Step.Task task && (task.mutates() || task.compensate() != null)),
                    all.stream().anyMatch(Step.Repeat.class::isInstance),
                    all.stream().anyMatch(step -> step.header().exclusive() != null));
            traits = known;
        }
        return known;
    }

    /** Whether any step waits for a signal. It reads every step. */
    public boolean awaitsSignal() {
        return stepsFrom(0).anyMatch(Step.Signal.class::isInstance);
    }

    /** The services that this top-level step or a later one names. */
    public Set<String> servicesFrom(int top) {
        return stepsFrom(top)
                .flatMap(step -> Stream.ofNullable(step.header().service()))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** The tasks that are, or lie inside, this top-level step or a later one. */
    public Stream<Step.Task> tasksFrom(int top) {
        return stepsFrom(top).filter(Step.Task.class::isInstance).map(Step.Task.class::cast);
    }

    private Stream<Step> stepsFrom(int first) {
        return IntStream.range(first, size())
                .mapToObj(this::index)
                .flatMap(nodes -> nodes.values().stream())
                .map(StepNode::step);
    }

    public long timeoutMillis(long fallback) {
        return requireNonNullElse(timeoutMillis(new JsonObjectReader(document, ROOT, new ArrayList<>())), fallback);
    }

    public boolean hasTimeout() {
        return timeoutMillis(-1) >= 0;
    }

    static @Nullable Long timeoutMillis(JsonObjectReader keys) {
        return OtherSpellings.either(
                keys,
                "timeout_ms",
                keys.wholeNumber("timeout_ms", 0),
                OTHER_TIMEOUTS,
                (each, key) -> OtherSpellings.millis(each, key, 0));
    }

    /** The rule for what a task's own {@code retry} leaves out. */
    public RetryRule globalRetry() {
        return RetryRule.readGlobal(new JsonObjectReader(document, ROOT, new ArrayList<>()));
    }

    /** Whether a top-level step has been skipped by its condition, here or by a peer. */
    public boolean skipped(int index) {
        JsonNode execution = steps.path(index).path(EXECUTION);
        return execution.path("skipped").booleanValue(false)
                || execution.path("status").stringValue("").equals("skipped");
    }

    /** Warns of each {@code output} that is written on a top-level step which is yet to run, from this one on. */
    public List<DocumentFault> writtenOutputsFrom(int first) {
        List<DocumentFault> warnings = new ArrayList<>();
        for (int i = first; i < size(); i++) {
            if (steps.path(i).has("output") && !steps.path(i).has(EXECUTION)) {
                warnings.add(new DocumentFault("steps[" + i + "].output", OUTPUT_ADVICE));
            }
        }
        return warnings;
    }

    /** The same cookbook with the outcome of a top-level step. A step that failed has no output. */
    public Cookbook withOutcome(int index, @Nullable JsonNode output, JsonNode execution) {
        ObjectNode step = Json.shallowCopy(steps.path(index));
        if (output != null) {
            step.set("output", output);
        }
        step.set(EXECUTION, execution);
        return with("steps", Json.array().addAll((ArrayNode) steps).set(index, step));
    }

    /** The same cookbook without outcomes from this step on, such as those of an earlier run that it was copied from. */
    public Cookbook withoutOutcomesFrom(int index) {
        ArrayNode list = null;
        for (int i = index; i < size(); i++) {
            if (steps.path(i).has(EXECUTION)) {
                list = list != null ? list : Json.array().addAll((ArrayNode) steps);
                list.set(i, Json.shallowCopy(steps.path(i)).remove(List.of("output", EXECUTION)));
            }
        }
        return list == null ? this : with("steps", list);
    }

    public Cookbook withInput(JsonNode input) {
        return with("api_input", input);
    }

    Cookbook with(String key, JsonNode value) {
        return Json.same(document.path(key), value)
                ? this
                : with(Json.shallowCopy(document).set(key, value));
    }

    /** A document whose steps differ from this one's at most in their outcomes. */
    Cookbook with(ObjectNode changed) {
        Cookbook cookbook = new Cookbook(changed, parsed);
        cookbook.traits = traits;
        cookbook.stepWarnings = stepWarnings;
        return cookbook;
    }
}
