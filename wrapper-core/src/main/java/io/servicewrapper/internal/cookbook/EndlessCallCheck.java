package io.servicewrapper.internal.cookbook;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the cookbooks of one service that certainly call themselves, so that no run of them could ever succeed. */
public final class EndlessCallCheck {
    private final String service;
    private final Map<String, Cookbook> cookbooks;

    /** @param cookbooks those that the service ships, by name */
    public EndlessCallCheck(String service, Map<String, Cookbook> cookbooks) {
        this.service = service;
        this.cookbooks = cookbooks;
    }

    /** The fault of this cookbook, at the first of its tasks that always leads back to it. */
    public Optional<DocumentFault> fault(String name) {
        Set<String> seen = new HashSet<>();
        for (Step.Task first : certainCalls(name)) {
            Deque<List<String>> ways = new ArrayDeque<>(List.of(List.of(name, requireNonNull(first.operation()))));
            while (!ways.isEmpty()) {
                List<String> way = ways.remove();
                String last = way.get(way.size() - 1);
                if (last.equals(name)) {
                    return Optional.of(
                            new DocumentFault(
                                    first.header().path(),
                                    "the cookbook calls itself without end (" + String.join(" -> ", way)
                                            + "). Put one of these calls under a condition, or repeat with \"while\" or \"until\""));
                }
                if (seen.add(last)) {
                    certainCalls(last)
                            .forEach(next ->
                                    ways.add(Stream.concat(way.stream(), Stream.of(requireNonNull(next.operation())))
                                            .toList()));
                }
            }
        }
        return Optional.empty();
    }

    private List<Step.Task> certainCalls(String name) {
        return certainTasks(requireNonNull(cookbooks.get(name)))
                .filter(task -> task.service().equals(service)
                        && task.operation() != null
                        && cookbooks.containsKey(task.operation()))
                .toList();
    }

    /** The tasks that run in each run of the cookbook in which nothing fails. */
    public static Stream<Step.Task> certainTasks(Cookbook cookbook) {
        return IntStream.range(0, cookbook.size())
                .mapToObj(top -> cookbook.node(top, cookbook.id(top)).step())
                .flatMap(EndlessCallCheck::certainTasks);
    }

    /** The tasks that run whenever this step is reached and nothing fails. */
    private static Stream<Step.Task> certainTasks(Step step) {
        if (step.header().condition() != null) {
            return Stream.empty();
        }
        if (step instanceof Step.Task task) {
            return Stream.of(task);
        }
        boolean entered = step instanceof Step.Group
                || step instanceof Step.Fork
                || (step instanceof Step.Repeat repeat && !repeat.testsFirst())
                || (step instanceof Step.Loop loop && hasItems(loop.items()));
        return entered ? step.children().stream().flatMap(EndlessCallCheck::certainTasks) : Stream.empty();
    }

    private static boolean hasItems(JsonTemplate items) {
        return items instanceof JsonTemplate.Items
                || (items instanceof JsonTemplate.Literal written
                        && !written.value().isEmpty());
    }
}
