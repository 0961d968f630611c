package io.servicewrapper.internal.operation;

import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.ValuePath;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import tools.jackson.databind.JsonNode;

/** Reads the content of middleware.json. */
public final class MiddlewareFileReader {

    public static final String NAME = "middleware.json";

    private static final String KEY = "middleware";

    private MiddlewareFileReader() {}

    /**
     * The middleware, of which the first entry is outermost.
     *
     * @param onHeld hears the operation's name and the code, each time that a call is held back
     * @throws SetupException with every fault of the file
     */
    public static MiddlewareChain read(
            JsonNode file,
            OperationRegistry operations,
            Map<String, OperationInterceptor> interceptors,
            BiConsumer<String, String> onHeld) {
        return new MiddlewareChain(
                layers(
                        file,
                        operations.all().stream()
                                .filter(each -> each.cookbook().isEmpty())
                                .map(Operation::name)
                                .toList(),
                        interceptors),
                onHeld);
    }

    /**
     * Looks for faults by names alone, before any operation or interceptor exists.
     *
     * @throws SetupException with every fault of the file
     */
    public static void check(JsonNode file, Collection<String> operations, Collection<String> interceptors) {
        Map<String, OperationInterceptor> standIns = new TreeMap<>();
        interceptors.forEach(name -> standIns.put(name, (operation, input, context, next) -> next.proceed(input)));
        layers(file, operations, standIns);
    }

    /** The keys that are ignored. Inside an entry an unknown key is a fault, so these are all at the top. */
    public static List<String> warnings(JsonNode file) {
        List<DocumentFault> warnings = new ArrayList<>();
        new JsonObjectReader(file, ValuePath.ROOT, new ArrayList<>(), warnings).refuseNearMisses(Set.of(KEY));
        return warnings.stream().map(warning -> NAME + ": " + warning).toList();
    }

    private static Map<String, List<Middleware>> layers(
            JsonNode file, Collection<String> operations, Map<String, OperationInterceptor> interceptors) {
        List<DocumentFault> faults = new ArrayList<>();
        Map<String, List<Middleware>> layers = new HashMap<>();
        Set<String> names = new TreeSet<>(operations);
        List<JsonNode> entries = entries(file, faults);
        for (int i = 0; i < entries.size(); i++) {
            ValuePath place = ValuePath.ROOT.field(KEY).item(i);
            if (entries.get(i).isObject()) {
                MiddlewareEntryReader entry =
                        new MiddlewareEntryReader(new JsonObjectReader(entries.get(i), place, faults));
                Optional<Middleware> layer = entry.layer(interceptors);
                for (String name : entry.operations(names)) {
                    layer.ifPresent(layers.computeIfAbsent(name, none -> new ArrayList<>())::add);
                }
            } else {
                faults.add(place.fault("must be an object with a \"name\", but is " + Json.kind(entries.get(i))));
            }
        }
        if (!faults.isEmpty()) {
            throw new SetupException(
                    faults.stream().map(fault -> NAME + ": " + fault).toList());
        }
        return layers;
    }

    private static List<JsonNode> entries(JsonNode file, List<DocumentFault> faults) {
        new JsonObjectReader(file, "", faults).refuseNearMisses(Set.of(KEY));
        if (file.path(KEY).isArray()) {
            return List.copyOf(file.path(KEY).values());
        }
        if (faults.isEmpty() && !JsonFileReader.saysNothing(file)) {
            faults.add(ValuePath.ROOT.fault("has no array \"middleware\". Write it as"
                    + " {\"middleware\": [{\"name\": \"rate-limit\", \"per_second\": 10}]}."));
        }
        return List.of();
    }
}
