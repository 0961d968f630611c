package io.servicewrapper.internal.boot;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.FiringTimes;
import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.CookbookFileReader;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.support.CronExpression;
import tools.jackson.databind.JsonNode;

/** Reads the {@code schedule} of a shipped cookbook, which is one object or a list of them. */
final class ScheduleReader {
    private static final String KEY = CookbookFileReader.SCHEDULE;
    private static final List<String> KEYS = List.of("cron", "zone", "input", "catch_up", "name");
    private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_-]{1,100}");
    private static final String EXAMPLE = "{\"cron\": \"30 2 * * *\"}";
    private static final String FIELDS =
            "Write minute, hour, day of the month, month and day of the week, as in \"30 2 * * MON-FRI\". A second may come first";

    private ScheduleReader() {}

    /** Those without a fault. */
    static List<Schedule> read(JsonObjectReader file, Contract contract) {
        JsonNode written =
                file.value(KEY, JsonNode::isContainer, "an object such as " + EXAMPLE + ", or a list of them");
        if (!written.isArray()) {
            return written.isObject() ? one(file.child(KEY), contract).stream().toList() : List.of();
        }
        List<Schedule> schedules = new ArrayList<>();
        Set<String> names = new HashSet<>();
        for (int i = 0; i < written.size(); i++) {
            JsonObjectReader keys =
                    file.at(written.path(i), file.place().field(KEY).item(i));
            if (!keys.object().isObject()) {
                keys.fault("must be an object with a \"name\" and a \"cron\"");
                continue;
            }
            JsonNode name = keys.required("name", "Each schedule of a list needs one, which joins the ids of its runs");
            if (name.isString() && !names.add(name.stringValue())) {
                keys.fault("name", "is that of an earlier schedule too. Give each its own");
            }
            one(keys, contract).ifPresent(schedules::add);
        }
        return List.copyOf(schedules);
    }

    private static Optional<Schedule> one(JsonObjectReader keys, Contract contract) {
        int earlierFaults = keys.faults().size();
        // An ignored "timezone" or "enabled" would start runs at times that nobody meant.
        keys.at(withoutNotes(keys.object()), keys.place()).refuseUnknownKeys(KEYS, "Use one of " + KEYS);
        String name = keys.value(
                        "name",
                        each -> NAME.matcher(each.stringValue("")).matches(),
                        "text of up to 100 letters, digits, \"_\" and \"-\"")
                .stringValue("");
        FiringTimes times = times(keys, zone(keys));
        Schedule.CatchUp catchUp = catchUp(keys);
        JsonNode input = input(keys, contract.input());
        return times == null || keys.faults().size() > earlierFaults
                ? Optional.empty()
                : Optional.of(new Schedule(contract.name(), name, times, input, catchUp));
    }

    private static JsonNode withoutNotes(JsonNode schedule) {
        return Json.shallowCopy(schedule)
                .without(schedule.propertyNames().stream()
                        .filter(JsonObjectReader::isAnnotation)
                        .toList());
    }

    private static @Nullable FiringTimes times(JsonObjectReader keys, ZoneId zone) {
        keys.required("cron", FIELDS);
        String written = keys.text("cron");
        if (written == null) {
            return null;
        }
        String cron = written.replaceAll("[\\s\\h]+", " ").strip();
        List<String> fields = cron.isEmpty() ? List.of() : List.of(cron.split(" ", -1));
        if (fields.size() != 5 && fields.size() != 6 && !cron.startsWith("@")) {
            keys.fault("cron", "must have five or six fields, but has " + fields.size() + ". " + FIELDS);
            return null;
        }
        FiringTimes times;
        try {
            CronExpression expression = CronExpression.parse(fields.size() == 5 ? "0 " + cron : cron);
            times = new FiringTimes(cron, zone, expression::next);
        } catch (IllegalArgumentException e) {
            String reason = cron.startsWith("@")
                    ? "the short forms are @yearly, @monthly, @weekly, @daily and @hourly"
                    : String.valueOf(e.getMessage()).replaceFirst("(?s) in cron expression .*", "");
            keys.fault("cron", "\"" + cron + "\" is no cron expression: " + reason + ". " + FIELDS);
            return null;
        }
        if (times.next(Instant.now()).equals(Instant.MAX)) {
            keys.fault("cron", "\"" + cron + "\" never fires. Check that its months have that day");
        } else if (fields.size() == 5 && restricts(fields.get(2)) && restricts(fields.get(4))) {
            keys.warn(
                    "cron",
                    "fires only when the day of the month and the day of the week both match, where Unix cron fires when"
                            + " either does. For either, write two schedules. For both, write six fields: \"0 " + cron
                            + "\"");
        }
        return times;
    }

    private static boolean restricts(String field) {
        return !field.startsWith("*") && !field.equals("?");
    }

    private static ZoneId zone(JsonObjectReader keys) {
        String zone = requireNonNullElse(keys.text("zone"), "UTC").strip();
        try {
            return ZoneId.of(zone);
        } catch (DateTimeException e) {
            String hint = SpellingSuggester.ofAnySpelling(zone, new TreeSet<>(ZoneId.getAvailableZoneIds()))
                    .map(SpellingSuggester::didYouMean)
                    .orElse("");
            keys.fault(
                    "zone",
                    "\"" + zone + "\" is no time zone." + hint
                            + " Write one like \"Europe/Prague\", \"UTC\" or \"+02:00\"");
            return ZoneOffset.UTC;
        }
    }

    private static Schedule.CatchUp catchUp(JsonObjectReader keys) {
        String word = keys.value(
                        "catch_up",
                        given -> Stream.of(Schedule.CatchUp.values())
                                .anyMatch(each -> each.spelling().equals(given.stringValue(""))),
                        "\"latest\", \"all\" or \"none\"")
                .stringValue("latest");
        return Schedule.CatchUp.valueOf(word.toUpperCase(Locale.ROOT));
    }

    private static JsonNode input(JsonObjectReader keys, PayloadSchema contract) {
        JsonNode input = keys.has("input") ? keys.value("input", JsonNode::isObject, "an object") : Json.object();
        if (input.isObject()) {
            String place = keys.path("input");
            for (DocumentFault fault : contract.validate(contract.completeInput(input))) {
                String path =
                        fault.path().isEmpty() || fault.path().startsWith("[") ? fault.path() : "." + fault.path();
                keys.faults().add(new DocumentFault(place + path, fault.message() + ", by the cookbook's \"input\""));
            }
            if (input.toString().contains("{{")) {
                keys.warn(
                        "input",
                        "is taken as it is written, so a reference in it stays text. Read {{scheduled_at}} in the steps");
            }
        }
        return input;
    }
}
