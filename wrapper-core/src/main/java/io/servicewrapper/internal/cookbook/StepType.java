package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.Json;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The step types, with their spellings and the keys that they take. */
enum StepType {
    TASK("task", "service_call", Map.of(), "operation", "input", "retry", "timeout_ms", "mutates", "compensate"),
    GROUP("steps", "steps", Map.of(), "steps"),
    IF("if", "if", Map.of(), "condition", "then", "else"),
    SWITCH("switch", "switch", Map.of("field", "expression"), "cases", "default"),
    LOOP("foreach", "foreach", Map.of("items", "iterator", "step", "body"), "as", "concurrency"),
    WHILE("while", "while", Map.of("step", "body"), "condition", "interval", "max_iterations"),
    UNTIL("until", "until", Map.of("step", "body"), "condition", "interval", "max_iterations"),
    FORK("fork_join", "fork-join", Map.of("parallel", "branches"), "join"),
    WAIT("wait", "wait", Map.of(), "duration", "until"),
    SIGNAL("signal", "signal", Map.of(), "name", "timeout");

    static final List<String> SPELLINGS =
            Arrays.stream(values()).map(type -> type.spelling).toList();

    final String spelling;

    private final String otherSpelling;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Map<String, String> aliases;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Set<String> keys;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Set<String> addedKeys;

    StepType(String spelling, String otherSpelling, Map<String, String> aliases, String... ownKeys) {
        this.spelling = spelling;
        this.otherSpelling = otherSpelling;
        this.aliases = Collections.unmodifiableMap(new TreeMap<>(aliases));
        this.keys = Stream.of(
                        List.of("step_id", "type", "service", "on_error"),
                        List.of(ownKeys),
                        aliases.keySet(),
                        aliases.values())
                .flatMap(Collection::stream)
                .collect(Collectors.toUnmodifiableSet());
        Set<String> added = switch (spelling) {
            case "task" -> Set.of("condition", "compensate_in_doubt", "timeout", "timeoutMs", WorkspaceId.KEY);
            case "signal" -> Set.of("condition", "timeout_ms", "timeoutMs");
            case "foreach", "fork_join" -> Set.of("condition", "fail_fast");
            default -> Set.of("condition");
        };
        this.addedKeys =
                Stream.concat(added.stream(), Stream.of(ExclusiveParser.KEY)).collect(Collectors.toUnmodifiableSet());
    }

    /** The type of a step. One that names none is a task. */
    static Optional<StepType> of(JsonNode step) {
        String name = Json.absent(step.path("type"))
                ? TASK.spelling
                : step.path("type").asString("");
        for (StepType type : values()) {
            if (type.spelling.equals(name) || type.otherSpelling.equals(name)) {
                return Optional.of(type);
            }
        }
        return Optional.empty();
    }

    /** Second spellings of keys, each with the first. */
    Map<String, String> aliases() {
        return aliases;
    }

    /** The keys that release 0.1.0 knew, whose near misses are faults. */
    Set<String> keys() {
        return keys;
    }

    /** The keys that came later. Release 0.1.0 accepted their near misses, so those only warn. */
    Set<String> addedKeys() {
        return addedKeys;
    }
}
