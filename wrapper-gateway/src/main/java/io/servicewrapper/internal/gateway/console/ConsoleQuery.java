package io.servicewrapper.internal.gateway.console;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.history.RunFilter;
import io.servicewrapper.internal.gateway.history.RunStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.function.ServerRequest;

/** Reads the parameters of the console's addresses. An empty one counts as missing, as forms send it. */
record ConsoleQuery(ServerRequest request) {

    @Nullable
    String optional(String name) {
        return request.param(name).filter(value -> !value.isEmpty()).orElse(null);
    }

    String required(String name) {
        return request.param(name).orElseThrow(() -> wrong("The address lacks the parameter \"" + name + "\""));
    }

    RunFilter filter(Instant now) {
        Instant from = switch (requireNonNullElse(optional("since"), "")) {
            case "" -> null;
            case "15m" -> now.minus(Duration.ofMinutes(15));
            case "1h" -> now.minus(Duration.ofHours(1));
            case "24h" -> now.minus(Duration.ofDays(1));
            case "7d" -> now.minus(Duration.ofDays(7));
            default -> throw wrong("\"since\" must be 15m, 1h, 24h or 7d");
        };
        return new RunFilter(status(), optional("service"), optional("tenant"), optional("error_code"), from, null);
    }

    private @Nullable RunStatus status() {
        String status = optional("status");
        return status == null
                ? null
                : RunStatus.ofSpelling(status)
                        .orElseThrow(() -> wrong("\"status\" must be running, waiting, completed or failed"));
    }

    List<Integer> items() {
        try {
            return request.params().getOrDefault("item", List.of()).stream()
                    .map(Integer::valueOf)
                    .toList();
        } catch (NumberFormatException e) {
            throw wrong("\"item\" must be the position of a loop's item, from 0");
        }
    }

    static FailureException wrong(String message) {
        return ErrorCode.INVALID_INPUT.exception(message);
    }
}
