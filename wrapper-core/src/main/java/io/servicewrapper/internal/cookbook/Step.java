package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A step of a cookbook, read from its normalised form. */
public sealed interface Step {

    Header header();

    /** The steps directly inside this one, in the order of their declaration. */
    List<Step> children();

    /** Those of its own values that may hold references, in the order in which they are checked, each with its key. */
    default List<Map.Entry<String, JsonTemplate>> templates() {
        return List.of();
    }

    /** Its {@code on_error} and {@code compensate} steps. */
    default List<Step> attached() {
        Step fallback = header().fallback();
        Step compensate = this instanceof Task task ? task.compensate() : null;
        if (fallback == null) {
            return compensate == null ? List.of() : List.of(compensate);
        }
        return compensate == null ? List.of(fallback) : List.of(fallback, compensate);
    }

    default String id() {
        return header().id();
    }

    /**
     * What every step has.
     *
     * @param path where the step stands in the cookbook, for messages
     * @param service the service that must take the step, if it names one
     * @param catches whether it has an {@code on_error}
     * @param fallback its {@code on_error} step, unless that is {@code "continue"}
     * @param condition without which it is skipped. That of an {@code if} step is not this one, nor is that of a {@link Repeat}
     * @param source the step as it stands in the normalised cookbook
     */
    record Header(
            String id,
            String path,
            @Nullable String service,
            boolean catches,
            @Nullable Step fallback,
            @Nullable Condition condition,
            @Nullable Exclusive exclusive,
            JsonNode source) {

        /** As {@link Step#templates}, for those that any step may have. */
        public List<Map.Entry<String, JsonTemplate>> templates() {
            return exclusive == null
                    ? List.of()
                    : List.of(
                            Map.entry("exclusive", exclusive.key()),
                            Map.entry("exclusive.timeout", exclusive.timeout()));
        }
    }

    /** At most {@code limit} steps with the key are under way at once. The {@code timeout} of the wait for it may be missing. */
    record Exclusive(JsonTemplate key, int limit, JsonTemplate timeout) {
        private static final int MAX_KEY_LENGTH = 1000;
        public static final String KEY_FORM = "must be the key, as text of 1 to " + MAX_KEY_LENGTH + " characters";

        /** A reference may give a number, such as an account's. */
        public static boolean isKey(JsonNode key) {
            int length = key.stringValue("").length();
            return key.isNumber() || (length > 0 && length <= MAX_KEY_LENGTH);
        }
    }

    /** A step with no others inside it. */
    sealed interface Leaf extends Step {
        @Override
        default List<Step> children() {
            return List.of();
        }
    }

    /**
     * A call of one operation. With no operation, it is the service's default one.
     *
     * @param mutates whether the step itself says that it writes
     * @param compensateInDoubt whether its compensation is also owed when it is not known whether it had its effect
     * @param workspace the workspace of this call, if it is not the run's
     */
    record Task(
            Header header,
            @Nullable String operation,
            JsonTemplate input,
            RetryRule retry,
            @Nullable Long timeoutMillis,
            boolean mutates,
            @Nullable Task compensate,
            boolean compensateInDoubt,
            @Nullable JsonTemplate workspace)
            implements Leaf {
        @Override
        public List<Map.Entry<String, JsonTemplate>> templates() {
            return List.of(Map.entry("input", input));
        }

        /** With an input, and perhaps a workspace, that hold no more references. */
        public Task resolved(JsonNode resolvedInput, @Nullable JsonNode resolvedWorkspace) {
            return new Task(
                    header,
                    operation,
                    new JsonTemplate.Literal(resolvedInput),
                    retry,
                    timeoutMillis,
                    mutates,
                    compensate,
                    compensateInDoubt,
                    resolvedWorkspace == null ? workspace : new JsonTemplate.Literal(resolvedWorkspace));
        }

        public String service() {
            return requireNonNull(header.service());
        }
    }

    /** Its {@code time} is a datetime if it waits {@code until} then, and else a duration. */
    record Wait(Header header, JsonTemplate time, boolean until) implements Leaf {
        @Override
        public List<Map.Entry<String, JsonTemplate>> templates() {
            return List.of(Map.entry(until ? "until" : "duration", time));
        }
    }

    record Signal(Header header, JsonTemplate name, JsonTemplate timeout) implements Leaf {
        private static final int MAX_NAME_LENGTH = 1000;
        public static final String NAME_FORM =
                "must be the signal's name, as text of 1 to " + MAX_NAME_LENGTH + " characters";

        @Override
        public List<Map.Entry<String, JsonTemplate>> templates() {
            return List.of(Map.entry("name", name), Map.entry("timeout", timeout));
        }

        /** A reference may give a number, such as an order's. */
        public static boolean isName(JsonNode name) {
            int length = name.stringValue("").length();
            return name.isNumber() || (length > 0 && length <= MAX_NAME_LENGTH);
        }
    }

    record Group(Header header, List<Step> children) implements Step {}

    /** Runs at most one of its arms. The arms are keyed by what {@code selectedCase} says when they are taken. */
    sealed interface Choice extends Step {

        Map<String, Step> arms();

        @Override
        default List<Step> children() {
            return List.copyOf(arms().values());
        }
    }

    record If(Header header, Condition condition, Map<String, Step> arms) implements Choice {}

    /**
     * Takes the case that its expression names.
     *
     * @param written the expression as it was written, which the step's output repeats
     * @param keys of all cases and the default, in their order. One that is empty has no arm
     * @param fallsBack whether the arm {@code default} takes every other value, and is not a case like any other
     */
    record Switch(
            Header header,
            JsonTemplate expression,
            JsonNode written,
            Map<String, Step> arms,
            Set<String> keys,
            boolean fallsBack)
            implements Choice {

        /** The key that this value selects, or null for none. */
        public @Nullable String select(JsonNode value) {
            String key = SwitchCaseMatcher.match(value, keys);
            return key == null && fallsBack && keys.contains("default") ? "default" : key;
        }

        @Override
        public List<Map.Entry<String, JsonTemplate>> templates() {
            return List.of(Map.entry("expression", expression));
        }
    }

    /**
     * A {@code while} step if it {@code testsFirst}, and else an {@code until} step.
     *
     * @param interval a missing node if there is none
     */
    record Repeat(
            Header header,
            boolean testsFirst,
            Condition condition,
            List<Step> children,
            JsonTemplate interval,
            long maxIterations)
            implements Step {
        /** The root under which an iteration reads the one before it. */
        public static final String PREVIOUS = "previous";

        /** The steps at any depth in its body, but for those in a {@code foreach}, which cannot be read from outside. */
        public Stream<Step> readable() {
            return children.stream().flatMap(Repeat::readable);
        }

        private static Stream<Step> readable(Step step) {
            Stream<Step> inside = Stream.concat(
                    step instanceof Loop ? Stream.empty() : step.children().stream(),
                    Stream.ofNullable(step.header().fallback()));
            return Stream.concat(Stream.of(step), inside.flatMap(Repeat::readable));
        }

        public String spelling() {
            return testsFirst ? "while" : "until";
        }

        @Override
        public List<Map.Entry<String, JsonTemplate>> templates() {
            return List.of(Map.entry("interval", interval));
        }
    }

    /** A step that may run in lanes. */
    sealed interface Parallel extends Step {
        /** Whether a failure in one lane keeps the others from starting further steps. */
        boolean failFast();
    }

    record Loop(
            Header header,
            JsonTemplate items,
            List<Step> children,
            @Nullable String as,
            int concurrency,
            boolean failFast)
            implements Parallel {
        @Override
        public List<Map.Entry<String, JsonTemplate>> templates() {
            return List.of(Map.entry("iterator", items));
        }
    }

    /** Its {@code names} are those of the branches, in their order. */
    record Fork(
            Header header,
            List<String> names,
            List<Step> branches,
            Strategy strategy,
            @Nullable Task join,
            boolean failFast)
            implements Parallel {

        @Override
        public List<Step> children() {
            return join == null
                    ? branches
                    : Stream.concat(branches.stream(), Stream.of(join)).toList();
        }
    }

    enum Strategy {
        ALL,
        MERGE,
        FIRST,
        LAST;

        public String spelling() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
