package io.servicewrapper.internal.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.WaitTimeParser;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.history.RunFilter;
import io.servicewrapper.internal.gateway.history.RunStatus;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Timestamps;
import java.net.URLDecoder;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.function.ServerRequest;
import tools.jackson.databind.node.StringNode;

/** A request's query. The web server's own parameters are not used, since asking for one may read the body as a form. */
final class QueryParameters {
    static final List<String> FILTERS = List.of("status", "service", "tenant", "error_code", "from", "to");

    private final Map<String, String> values = new HashMap<>();
    private final List<String> known;

    /** Refuses an unknown name, since a misspelt filter would pick every run. */
    QueryParameters(ServerRequest request, List<String> known) {
        this.known = known;
        for (String pair : requireNonNullElse(request.servletRequest().getQueryString(), "")
                .split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (!pair.isEmpty()) {
                add(decode(parts[0]), parts.length > 1 ? decode(parts[1]) : "");
            }
        }
    }

    void add(String name, String value) {
        if (!known.contains(name)) {
            throw wrong(
                    name, known.isEmpty() ? "this route takes no parameter" : "is none of " + String.join(", ", known));
        }
        if (values.put(name, value) != null) {
            throw wrong(name, "is given twice");
        }
    }

    /** An empty value, as a form sends it, counts as none. */
    Optional<String> get(String name) {
        return Optional.ofNullable(values.get(name)).filter(value -> !value.isEmpty());
    }

    /** A variable of the path, where {@code -} stands for the parameter of that name, which can hold any text. */
    String variable(ServerRequest request, String name) {
        String segment = request.pathVariable(name);
        if (get(name).isPresent() && !segment.equals("-")) {
            throw wrong(name, "is in the path too. Write - there");
        }
        return get(name).orElse(segment);
    }

    /**
     * The filter for a write. It refuses an empty value, which a script may send by mistake and which picks all runs.
     */
    RunFilter filterWithoutBlanks() {
        values.forEach((name, value) -> {
            if (value.isEmpty()) {
                throw wrong(name, "is empty. Give it a value, or leave it out to take all runs");
            }
        });
        return filter();
    }

    /** For parameters that a script may leave empty by mistake, and whose absence means something else. */
    void refuseBlanks(List<String> names) {
        for (String name : names) {
            if ("".equals(values.get(name))) {
                throw wrong(name, "is empty. Give it a value, or leave it out");
            }
        }
    }

    RunFilter filter() {
        return new RunFilter(
                get("status").map(QueryParameters::status).orElse(null),
                get("service").orElse(null),
                get("tenant").orElse(null),
                get("error_code").orElse(null),
                time("from"),
                time("to"));
    }

    int number(String name, int fallback, int most) {
        String text = get(name).orElse(Integer.toString(fallback));
        int number = text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
        if (number < 1 || number > most) {
            throw wrong(name, "must be a whole number from 1 to " + most);
        }
        return number;
    }

    long millis(String name, Duration most) {
        long millis = WaitTimeParser.after(0, StringNode.valueOf(get(name).orElse("0")))
                .orElse(-1);
        if (millis < 0 || millis > most.toMillis()) {
            throw wrong(name, "must be a duration of at most " + most.toMinutes() + "m, such as 10s or 500ms");
        }
        return millis;
    }

    static FailureException wrong(String name, String fault) {
        return ErrorCode.INVALID_INPUT.exception("The request is wrong", List.of(new DocumentFault(name, fault)));
    }

    private @Nullable Instant time(String name) {
        // A plus that was not encoded arrives as a space.
        return get(name)
                .map(text -> Timestamps.parse(StringNode.valueOf(text.replace(' ', '+')))
                        .orElseThrow(
                                () -> wrong(name, "must be a datetime with an offset, such as 2030-01-31T08:00:00Z")))
                .orElse(null);
    }

    private static RunStatus status(String text) {
        return RunStatus.ofSpelling(text)
                .orElseThrow(() -> wrong("status", "must be running, waiting, completed or failed"));
    }

    private static String decode(String text) {
        try {
            return URLDecoder.decode(text, UTF_8);
        } catch (IllegalArgumentException e) {
            throw ErrorCode.INVALID_INPUT.exception("The query has a % that begins no escape. Write it as %25");
        }
    }
}
