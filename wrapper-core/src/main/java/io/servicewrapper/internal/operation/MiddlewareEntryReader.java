package io.servicewrapper.internal.operation;

import io.servicewrapper.OperationInterceptor;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.math.BigDecimal;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads one entry of middleware.json. A wrong value adds a fault, and reading goes on with a harmless value. */
final class MiddlewareEntryReader {

    private static final List<String> BUILT_IN = List.of("rate-limit", "concurrency-limit", "circuit-breaker");
    private static final int MILLION = 1_000_000;
    private static final int DAY_MILLIS = 86_400_000;

    private final JsonObjectReader entry;
    private final Set<String> known = new LinkedHashSet<>(List.of("name", "operations", "description"));

    MiddlewareEntryReader(JsonObjectReader entry) {
        this.entry = entry;
    }

    /** The operations that it wraps: all, unless it names some. */
    Set<String> operations(Set<String> all) {
        JsonNode names = entry.get("operations");
        if (Json.absent(names)) {
            return all;
        }
        if (!names.isArray() || names.isEmpty() || !names.valueStream().allMatch(JsonNode::isString)) {
            entry.fault("operations", "must be an array of one or more names. Leave it out to wrap all operations.");
            return Set.of();
        }
        Set<String> chosen = new LinkedHashSet<>();
        for (JsonNode each : names) {
            String name = each.stringValue();
            if (all.contains(name)) {
                chosen.add(name);
            } else {
                entry.fault(
                        "operations",
                        "this service has no operation \"" + name + "\"." + SpellingSuggester.hint(name, all)
                                + " Name one of " + all + ".");
            }
        }
        return chosen;
    }

    Optional<Middleware> layer(Map<String, OperationInterceptor> interceptors) {
        String name = entry.get("name").stringValue("");
        Middleware layer = switch (name) {
            case "rate-limit" -> new RateLimitMiddleware(number("per_second", 0.0001, MILLION, false, null));
            case "concurrency-limit" -> new ConcurrencyLimitMiddleware(whole("max", MILLION, null));
            case "circuit-breaker" ->
                new CircuitBreakerMiddleware(
                        entry.place().toString(),
                        whole("failure_percent", 100, 50),
                        whole("window", 10_000, 10),
                        whole("open_ms", DAY_MILLIS, 30_000),
                        whole("trial_calls", 10_000, 3));
            default -> interceptors.containsKey(name) ? new InterceptorMiddleware(interceptors.get(name)) : null;
        };
        if (layer == null) {
            List<String> names = Stream.concat(BUILT_IN.stream(), interceptors.keySet().stream())
                    .toList();
            entry.fault(
                    "name",
                    (name.isEmpty() ? "must be given, as text." : "there is no middleware \"" + name + "\".")
                            + SpellingSuggester.hint(name, names) + " Name one of " + names
                            + ", or add an OperationInterceptor bean of that name.");
            return Optional.empty();
        }
        if (BUILT_IN.contains(name) && interceptors.containsKey(name)) {
            entry.fault(
                    "name", "\"" + name + "\" is built in, and is also an OperationInterceptor bean. Rename the bean.");
        }
        // Refuse every unknown key: ignoring one would silently apply a limit that the author did not mean.
        entry.refuseUnknownKeys(known, "\"" + name + "\" takes " + known + ".");
        return Optional.of(layer);
    }

    private int whole(String key, int most, @Nullable Integer usual) {
        return (int) number(key, 1, most, true, usual);
    }

    private double number(String key, double least, int most, boolean whole, @Nullable Integer usual) {
        known.add(key);
        JsonNode value = entry.get(key);
        if (Json.absent(value) && usual != null) {
            return usual;
        }
        double number = value.isNumber() ? value.doubleValue(Double.NaN) : Double.NaN;
        if (number >= least && number <= most && (!whole || number == Math.rint(number))) {
            return number;
        }
        entry.fault(
                key,
                (Json.absent(value) ? "is missing. Set it to a " : "must be a ") + (whole ? "whole " : "")
                        + "number from "
                        + BigDecimal.valueOf(least).stripTrailingZeros().toPlainString() + " to " + most
                        + (value.isString() ? ", without quotes." : "."));
        return 1;
    }
}
