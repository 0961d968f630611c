package io.servicewrapper.internal.invoker.external;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.Contract;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.core.env.ConfigurableEnvironment;

/** Turns an entry's {@code external} into an invoker, through the kind that it names. */
public final class ExternalInvokerFactory {

    /** The kinds that exist only beside an optional library. */
    private static final Map<String, String> LIBRARIES = Map.of(
            "grpc",
            "org.springframework.boot:spring-boot-starter-grpc-client, io.grpc:grpc-services and"
                    + " com.google.protobuf:protobuf-java-util");

    private final Supplier<Stream<ExternalKind>> kinds;
    private final ConfigurableEnvironment environment;

    public ExternalInvokerFactory(Supplier<Stream<ExternalKind>> kinds, ConfigurableEnvironment environment) {
        this.kinds = kinds;
        this.environment = environment;
    }

    /**
     * The operation of a contract that has an {@code external}.
     *
     * @param all every contract of the service, by name
     * @param warnings hears what the entry has and is not honoured
     * @throws SetupException with every fault of the entry
     */
    public Operation operation(Contract contract, Map<String, Contract> all, Consumer<String> warnings) {
        ExternalSpec spec = new ExternalSpec(contract, all, new PlaceholderResolver(environment));
        OperationInvoker invoker = kind(spec).invoker(spec);
        spec.check();
        spec.warnings().forEach(warnings);
        return new Operation(spec.contract(), spec.secrets().guard(invoker), false);
    }

    private ExternalKind kind(ExternalSpec spec) {
        Map<String, ExternalKind> byType = new TreeMap<>();
        kinds.get().forEach(kind -> byType.put(kind.type(), kind));
        Set<String> known = new TreeSet<>(byType.keySet());
        known.addAll(LIBRARIES.keySet());
        String type = spec.choice("type", known, null);
        if (!byType.containsKey(type) && LIBRARIES.containsKey(type)) {
            spec.fault(
                    "type", "\"" + type + "\" needs a library. Add " + LIBRARIES.get(type) + " to the dependencies.");
        }
        spec.check();
        return requireNonNull(byType.get(type));
    }
}
