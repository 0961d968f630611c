package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the keys of a step that its type does not take, and says what to write in their place. */
final class StepKeyCheck {
    private static final String OUTPUT = "output";
    private static final String ORDER = "is ignored, since steps run in the order in which they are written."
            + " Put this step after those that it needs, and steps that may run at once into a fork_join";
    private static final Map<StepType, Map<String, String>> ADVICE = new EnumMap<>(StepType.class);

    static {
        for (StepType type : StepType.values()) {
            ADVICE.put(type, advice(type));
        }
    }

    /** Where a step stands, as far as that gives it a further key. */
    enum Place {
        /** It gets an {@code output} when it has run. */
        TOP_LEVEL,
        /** It shares its object with the fork's {@code strategy}. */
        JOIN,
        NESTED
    }

    private StepKeyCheck() {}

    static void check(JsonObjectReader step, StepType type, Place place) {
        Set<String> added = type.addedKeys();
        if (step.object().has(OUTPUT) && (place == Place.TOP_LEVEL || step.has(Cookbook.EXECUTION))) {
            added = with(added, OUTPUT);
        }
        if (place == Place.JOIN) {
            added = with(added, "strategy");
        }
        step.refuseNearMisses(type.keys(), Map.of(), added, ADVICE.getOrDefault(type, Map.of()));
    }

    private static Set<String> with(Set<String> keys, String key) {
        Set<String> more = new HashSet<>(keys);
        more.add(key);
        return more;
    }

    private static Map<String, String> advice(StepType type) {
        String limit = switch (type) {
            case TASK, SIGNAL -> "is ignored. Write \"timeout\"";
            case WAIT -> "is ignored on a wait step. Write how long it waits as its \"duration\"";
            default ->
                "is ignored on a control step. Write \"timeout_ms\" on each task inside it, or on the cookbook for the whole run";
        };
        String retry = type == StepType.WAIT || type == StepType.SIGNAL
                ? "is ignored, since only tasks are retried. Remove it, or write \"on_error\" for what is to follow a failure"
                : "is ignored on a control step. Write \"retry\" on each task inside it, or \"global_retry\" on the cookbook";
        Map<String, String> advice = new HashMap<>(
                Map.of("depends_on", ORDER, "dependsOn", ORDER, "retry", retry, OUTPUT, Cookbook.OUTPUT_ADVICE));
        List.of("timeout", "timeout_ms", "timeoutMs").forEach(key -> advice.put(key, limit));
        return Map.copyOf(advice);
    }
}
