package io.servicewrapper.internal.invoker.grpc;

import io.grpc.Status;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.invoker.external.ExternalSpec;
import io.servicewrapper.internal.support.Json;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * How a call picks its server, is compressed and is retried. Release 0.1.0 ignored these keys, so a wrong value warns
 * and leaves the default.
 *
 * @param retried the statuses that are retried, or null to go by each status's error type
 */
record GrpcCallPolicy(
        boolean pickFirst, boolean gzip, @Nullable Set<Status.Code> retried) {
    private static final String RETRIED = "retryable_status_codes";

    static final List<String> KEYS = List.of("load_balancing", "compression", RETRIED);

    static GrpcCallPolicy read(ExternalSpec entry) {
        ExternalSpec spec = entry.lenient();
        return new GrpcCallPolicy(
                spec.choice("load_balancing", List.of("round_robin", "pick_first"), "round_robin")
                        .equals("pick_first"),
                spec.choice("compression", List.of("none", "gzip"), "none").equals("gzip"),
                retried(spec));
    }

    private static @Nullable Set<Status.Code> retried(ExternalSpec spec) {
        if (!spec.written(RETRIED).isArray()) {
            if (spec.has(RETRIED)) {
                spec.fault(RETRIED, "is ignored, since it must be an array such as [\"UNAVAILABLE\"].");
            }
            return null;
        }
        Set<Status.Code> codes = EnumSet.noneOf(Status.Code.class);
        for (JsonNode item : spec.written(RETRIED)) {
            String word = spec.fill(RETRIED, Json.text(item));
            Stream.of(Status.Code.values())
                    .filter(code -> code.name().equalsIgnoreCase(word)
                            || Integer.toString(code.value()).equals(word))
                    .findFirst()
                    .ifPresentOrElse(
                            codes::add,
                            () -> spec.fault(
                                    RETRIED,
                                    item + " is ignored, since it is not one of " + List.of(Status.Code.values())
                                            + "."));
        }
        return codes;
    }

    /** The failure of a status, with an error type that is retried exactly if the status is listed. */
    Failure classify(Status.Code code, Failure failure) {
        if (retried == null || retried.contains(code) == failure.retryable()) {
            return failure;
        }
        return new Failure(
                failure.retryable() ? ErrorType.BUSINESS : ErrorType.TRANSIENT,
                failure.code(),
                failure.status(),
                failure.message(),
                failure.details(),
                failure.retryAfterMillis(),
                failure.foreign());
    }
}
