package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.cookbook.FiringTimes;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Firing times, with the cron expressions that a schedule reads. */
class FiringTimesTest {
    /** With changes of an hour, of half an hour, of two hours, at midnight and of a whole day. */
    private static final List<String> ZONES = List.of(
            "Europe/Prague",
            "America/New_York",
            "Australia/Lord_Howe",
            "Antarctica/Troll",
            "America/Havana",
            "America/Santiago",
            "Pacific/Apia",
            "Africa/Casablanca");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            30 2 * * *     | UTC           | 2026-03-28T12:00:00Z | 2026-03-29T02:30:00Z 2026-03-30T02:30:00Z
            30 2 * * *     | Europe/Prague | 2026-03-28T12:00:00Z | 2026-03-29T01:00:00Z 2026-03-30T00:30:00Z
            */20 2,3 * * * | Europe/Prague | 2026-03-28T12:00:00Z | 2026-03-29T01:00:00Z 2026-03-29T01:20:00Z
            30 2 * * *     | Europe/Prague | 2026-10-24T12:00:00Z | 2026-10-25T00:30:00Z 2026-10-26T01:30:00Z
            30 2 * * *     | Europe/Prague | 2026-10-25T01:10:00Z | 2026-10-26T01:30:00Z
            */2 * * * * *  | UTC           | 2026-01-01T00:00:01.999Z | 2026-01-01T00:00:02Z 2026-01-01T00:00:04Z
            0 0 29 2 *     | +02:00        | 2026-01-01T00:00:00Z | 2028-02-28T22:00:00Z 2032-02-28T22:00:00Z
            0 9 L * *      | UTC           | 2026-02-01T00:00:00Z | 2026-02-28T09:00:00Z 2026-03-31T09:00:00Z
            0 9 * * 0      | UTC           | 2026-02-02T00:00:00Z | 2026-02-08T09:00:00Z
            @daily         | Asia/Kolkata  | 2026-01-01T00:00:00Z | 2026-01-01T18:30:00Z
            """)
    void aSkippedTimeFiresAfterTheGapAndARepeatedOneFiresOnce(String cron, String zone, Instant from, String expected) {
        FiringTimes times = times(cron, zone);
        List<String> firings = List.of(expected.split(" ", -1));

        assertThat(Stream.iterate(times.next(from), times::next).limit(firings.size()))
                .map(Instant::toString)
                .isEqualTo(firings);
    }

    /** The other side watches a wall clock, and fires when that first shows or passes a time that matches. */
    @Test
    void firingsAroundClockChangesAreThoseOfAWatchedClock() {
        for (long seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            ZoneId zone = ZoneId.of(ZONES.get(random.nextInt(ZONES.size())));
            Instant change = zone.getRules()
                    .nextTransition(Instant.parse("2011-01-01T00:00:00Z")
                            .plus(Duration.ofDays(random.nextInt(zone.getId().endsWith("Apia") ? 360 : 5000))))
                    .getInstant();
            Set<Integer> minutes = some(random, 60, 0);
            Set<Integer> hours = some(
                    random,
                    24,
                    change.atZone(zone).minusHours(random.nextInt(2)).getHour());
            FiringTimes times = times(field(minutes) + " " + field(hours) + " * * *", zone.getId());
            Instant from = change.minus(Duration.ofDays(2));
            Instant to = change.plus(Duration.ofDays(2));

            NavigableSet<Instant> expected = new TreeSet<>();
            LocalDateTime shown = LocalDateTime.ofInstant(from, zone);
            for (Instant at = from; at.isBefore(to); at = at.plusSeconds(60)) {
                while (shown.isBefore(LocalDateTime.ofInstant(at, zone))) {
                    shown = shown.plusMinutes(1);
                    if (minutes.contains(shown.getMinute()) && hours.contains(shown.getHour())) {
                        expected.add(at);
                    }
                }
            }

            String subject = "seed " + seed + ": " + times.rule();
            assertThat(Stream.iterate(times.next(from), to::isAfter, times::next))
                    .as(subject)
                    .containsExactlyElementsOf(expected);
            for (int probe = 0; probe < 20; probe++) {
                Instant at = change.plusMillis(random.nextInt(-10_000_000, 10_000_000));
                assertThat(times.next(at)).as("%s after %s", subject, at).isEqualTo(expected.higher(at));
                assertThat(times.last(expected.first(), at))
                        .as("%s up to %s", subject, at)
                        .isEqualTo(expected.floor(at));
            }
        }
    }

    private static Set<Integer> some(Random random, int bound, int likely) {
        Set<Integer> values = new TreeSet<>(
                random.ints(random.nextInt(1, 6), 0, bound).boxed().toList());
        if (random.nextBoolean()) {
            values.add(likely);
        }
        return values;
    }

    private static String field(Set<Integer> values) {
        return values.stream().map(String::valueOf).collect(Collectors.joining(","));
    }

    private static FiringTimes times(String cron, String zone) {
        JsonNode file =
                Json.object().set("schedule", Json.object().put("cron", cron).put("zone", zone));
        return ScheduleReader.read(new JsonObjectReader(file, "", new ArrayList<>()), Contract.named("report"))
                .get(0)
                .times();
    }
}
