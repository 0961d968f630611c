package io.servicewrapper.internal.boot.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.port.QueueNames;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import org.springframework.util.unit.DataSize;

/** The values that each setting takes. No rule quotes a value, which may be a secret. */
final class SettingValueRules {

    private static final String BUCKET =
            "3 to 63 lower-case letters, digits, dots and hyphens, with a letter or digit at each end";

    private static final Set<String> MAY_BE_ZERO = Set.of(
            "wrapper.workflow.timeout",
            "wrapper.workflow.local-chain",
            "wrapper.retry.delay",
            "wrapper.retry.max-delay",
            "wrapper.cache.ttl",
            "wrapper.shutdown-timeout");

    /** A test of a converted value, and words that complete "Set it to". */
    record Rule(String expected, Predicate<Object> test) {}

    private SettingValueRules() {}

    static Rule of(String key, Class<?> type) {
        return switch (key) {
            case "server.port" -> whole(-1, 65_535);
            case "wrapper.mq.prefetch" -> whole(1, 65_535);
            case "wrapper.limits.json-depth" -> whole(1, 300);
            case "wrapper.mq.url" -> text("an address such as amqp://user:password@host:5672", "(?i)amqps?://.+");
            case "wrapper.storage.url" ->
                text(
                        "an address that starts with http://, https://, jdbc:postgresql: or file://, with / between folders",
                        "((?i:https?://|file:)|jdbc:postgresql:)\\P{Cntrl}+");
            case "wrapper.state.url" ->
                text("an address such as jdbc:postgresql://host:5432/name", "jdbc:postgresql:\\P{Cntrl}+");
            // JSON reads the \t of "C:\temp" as a tab.
            case "wrapper.content.temp-dir" ->
                text("a folder with no control character. In JSON, write each backslash twice", "\\P{Cntrl}+");
            case "wrapper.content.bucket", "wrapper.state.bucket" ->
                new Rule("a name of " + BUCKET, SettingValueRules::isBucket);
            case "wrapper.content.allowed-buckets" ->
                new Rule(
                        "a list of names, each of " + BUCKET,
                        value -> value instanceof List<?> names
                                && names.stream()
                                        .allMatch(name -> name.toString().isBlank() || isBucket(name)));
            case "wrapper.service.execution.base-url" ->
                text("an address such as http://localhost:3000", "(?i)https?://[^/\\s]\\S*");
            case "wrapper.service.execution.health-path" -> text("a path such as /health", "/\\S*");
            case "wrapper.service.name" ->
                new Rule(
                        "a name of at most " + QueueNames.MAX_SERVICE_NAME_BYTES
                                + " bytes, with no control character and no space at either end, that is not \"amq\" and does not start with \"amq.\"",
                        value -> isName(value.toString()));
            case "wrapper.gateway.history.retention", "wrapper.gateway.history.search-timeout" -> duration(1, 36_500);
            // Other sizes stop at 1GB, because each bounds one value that is held in memory.
            case "wrapper.gateway.upload-size", "wrapper.gateway.history.memory-size" ->
                new Rule(
                        "a size of 1B or more, such as 16MB, 5GB or a number of bytes",
                        value -> value instanceof DataSize size && size.toBytes() >= 1);
            case "wrapper.retry.multiplier" ->
                new Rule("a number of 1 or more", value -> value instanceof Double d && d >= 1 && Double.isFinite(d));
            default -> ofType(key, type);
        };
    }

    private static Rule ofType(String key, Class<?> type) {
        if (type == int.class) {
            return whole(1, Integer.MAX_VALUE);
        }
        if (type == Duration.class) {
            return duration(MAY_BE_ZERO.contains(key) ? 0 : 1, 3650);
        }
        if (type == DataSize.class) {
            return new Rule(
                    "a size from 1B to 1GB, such as 512KB, 16MB or a number of bytes",
                    value -> value instanceof DataSize size && size.toBytes() >= 1 && size.toBytes() <= 1 << 30);
        }
        if (type.isEnum()) {
            return new Rule(
                    "one of " + Arrays.toString(type.getEnumConstants()).toLowerCase(Locale.ROOT), value -> true);
        }
        return new Rule(type == boolean.class ? "true, false, yes or no" : "text", value -> true);
    }

    private static Rule whole(int least, int most) {
        return new Rule(
                "a whole number from " + least + " to " + most,
                value -> value instanceof Integer number && number >= least && number <= most);
    }

    private static Rule duration(int leastMillis, int mostDays) {
        return new Rule(
                "a duration from " + leastMillis + "ms to " + mostDays
                        + "d, such as 30s, 5m or a number of milliseconds",
                value -> value instanceof Duration d
                        && d.compareTo(Duration.ofMillis(leastMillis)) >= 0
                        && d.compareTo(Duration.ofDays(mostDays)) <= 0);
    }

    private static Rule text(String expected, String pattern) {
        return new Rule(
                expected,
                value -> value.toString().isBlank() || value.toString().matches(pattern));
    }

    private static boolean isBucket(Object name) {
        return name.toString().matches("(?!.*(\\.[.-]|-\\.))[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]");
    }

    /** RabbitMQ keeps queue names that start with "amq." for itself. */
    private static boolean isName(String name) {
        return name.getBytes(UTF_8).length <= QueueNames.MAX_SERVICE_NAME_BYTES
                && name.equals(name.strip())
                && name.chars().noneMatch(Character::isISOControl)
                && !QueueNames.of(name).startsWith("amq.");
    }
}
