package io.servicewrapper.internal.operation;

import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The operations of this service. */
public final class OperationRegistry {

    private final String service;
    private final Map<String, Operation> byName = new LinkedHashMap<>();
    private final @Nullable String defaultName;

    public OperationRegistry(String service, List<Operation> operations) {
        this(service, operations, defaultOf(operations));
    }

    private OperationRegistry(String service, List<Operation> operations, @Nullable String defaultName) {
        this.service = service;
        this.defaultName = defaultName;
        operations.forEach(operation -> byName.put(operation.name(), operation));
    }

    public String service() {
        return service;
    }

    public List<Operation> all() {
        return List.copyOf(byName.values());
    }

    /** The schedules of all its shipped cookbooks. */
    public List<Schedule> schedules() {
        return byName.values().stream()
                .flatMap(each -> each.invoker() instanceof CookbookInvoker shipped
                        ? shipped.schedules().stream()
                        : Stream.empty())
                .toList();
    }

    /** The operation of that name. With no name, the only one or the default one, which is never a cookbook. */
    public Optional<Operation> find(@Nullable String name) {
        return Optional.ofNullable(name != null ? name : defaultName).map(byName::get);
    }

    /** The same names and the same default, with each operation replaced. */
    public OperationRegistry map(UnaryOperator<Operation> replacement) {
        return new OperationRegistry(service, all().stream().map(replacement).toList(), defaultName);
    }

    private static @Nullable String defaultOf(List<Operation> operations) {
        List<Operation> calls =
                operations.stream().filter(each -> each.cookbook().isEmpty()).toList();
        return calls.stream()
                .filter(each -> calls.size() == 1 || each.contract().isDefault())
                .findFirst()
                .map(Operation::name)
                .orElse(null);
    }

    /** What to report when {@link #find} gives nothing. */
    public Failure unknown(@Nullable String name) {
        String problem = name == null
                ? "has no default operation. Name one in the step, or mark one \"default\": true in operations.json."
                : "has no operation \"" + name + "\"." + SpellingSuggester.hint(name, byName.keySet());
        return ErrorCode.UNKNOWN_OPERATION.failure(
                "Service \"" + service + "\" " + problem + " Its operations are " + byName.keySet());
    }
}
