package io.servicewrapper.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/**
 * Plays one run for each seed. {@code -Dseeds=N} sets how many, and {@code -Dseed=N} the first, or the only one.
 * {@code -Dputs=true} adds every message and every put to the history that a failing seed prints, and {@code -Dlines=N}
 * makes it longer.
 */
class SeededSimulationTest {
    private static final long FIRST = Long.getLong("seed", 0);
    private static final long COUNT = Long.getLong("seeds", System.getProperty("seed") == null ? 15_000 : 1);

    @Test
    void everySeedKeepsThePromises() {
        Map<String, List<Long>> failing = failingSeeds(LongStream.range(FIRST, FIRST + COUNT), false);

        assertThat(failing).withFailMessage(() -> describe(failing)).isEmpty();
    }

    /**
     * A poisoned first message that meets its cancelled run, a deadline just after a hand-over to a service that is down,
     * a caller that is held past its lease, a mend ahead of a write in doubt, a twin's review that is cut off as
     * compensation begins, a run that is ended while its instance stands still, and one that no message carries on.
     * A change to the simulation gives these seeds other histories.
     */
    @Test
    void rareHistoriesKeepThePromises() {
        Map<String, List<Long>> failing =
                failingSeeds(LongStream.of(77_265, 95_446, 120_959, 190_592, 851_011, 926_018, 950_254), false);

        assertThat(failing).withFailMessage(() -> describe(failing)).isEmpty();
    }

    @Test
    void aStoreWhosePutIfAbsentLiesIsFoundOut() {
        assertThat(failingSeeds(LongStream.range(0, 2000), true))
                .containsKeys("Two copies ended differently", "A write was called with two inputs under one key");
    }

    @Test
    void aStoreThatLiesAboutExclusiveKeysIsFoundOut() {
        assertThat(failingSeeds(LongStream.range(0, 2000).map(n -> n * SimulatedSystem.SEEDS_PER_COMPOSITION), true))
                .containsKeys("A key had more holders than its limit", "A key was left held");
    }

    @Test
    void aStoreThatLiesAboutTheClaimsOfFiringsIsFoundOut() {
        assertThat(failingSeeds(LongStream.range(0, 300).map(n -> n * SimulatedSystem.SEEDS_PER_SCHEDULE), true))
                .containsKey("A firing started two runs");
    }

    @Test
    void longLoopsAreClaimedInRangesThatLanesShareAndFailuresStop() {
        List<Integer> sizes = new ArrayList<>();
        for (long n = 0; n < 200; n++) {
            SimulatedSystem system = new SimulatedSystem(n * SimulatedSystem.SEEDS_PER_LONG_LOOP, false);
            system.play();
            sizes.addAll(system.store.rangeSizes);
        }

        assertThat(sizes).contains(0, 1, 2, 3);
    }

    @Test
    void someSeedsLeaveSeveralVersionsOfALongCookbookInTheStore() {
        long seeds = LongStream.range(0, 50)
                .map(n -> n * SimulatedSystem.SEEDS_PER_LONG_COOKBOOK + 7)
                .filter(seed -> {
                    SimulatedSystem system = new SimulatedSystem(seed, false);
                    system.play();
                    return system.store.paths().stream()
                            .filter(path -> path.matches(".*/cookbooks/.*/[0-9a-f]{32}"))
                            .collect(Collectors.groupingBy(
                                    path -> path.substring(0, path.lastIndexOf('/')), Collectors.counting()))
                            .values()
                            .stream()
                            .anyMatch(versions -> versions > 1);
                })
                .count();

        assertThat(seeds).isGreaterThan(10);
    }

    @Test
    void someSeedsGoOutForDeliveryAndComeBackRightlyOrWrongly() {
        Set<String> ends = new HashSet<>();
        for (long n = 0; n < 150; n++) {
            SimulatedSystem system = new SimulatedSystem(n * SimulatedSystem.SEEDS_PER_DELIVERY + 3, false);
            assertThat(system.play()).isEmpty();
            system.history.records.forEach(record -> ends.add(record.body()
                    .path("error_code")
                    .asString(record.body().at("/delivery/_result/status").asString("undelivered"))));
        }

        assertThat(ends).contains("skipped", "undelivered", "INVALID_DELIVERY_RESULT", "MISSING_DELIVERY_RESULT");
    }

    @Test
    void aSeedPlaysTheSameWayEachTime() {
        for (long seed = 0; seed < 100; seed++) {
            assertThat(history(seed)).isEqualTo(history(seed));
        }
    }

    /** The seeds that break each promise. */
    private static Map<String, List<Long>> failingSeeds(LongStream seeds, boolean lyingStore) {
        Map<String, List<Long>> failing = new TreeMap<>();
        seeds.parallel().forEach(seed -> {
            List<String> broken = new SimulatedSystem(seed, lyingStore).play();
            if (hasSchedule(seed)) {
                broken.addAll(new SimulatedSchedule(new SimulatedSystem(seed, lyingStore)).play());
            }
            synchronized (failing) {
                broken.stream()
                        .map(text -> text.replaceFirst(":.*| \\[.*", ""))
                        .distinct()
                        .forEach(promise -> failing.computeIfAbsent(promise, first -> new ArrayList<>())
                                .add(seed));
            }
        });
        failing.values().forEach(Collections::sort);
        return failing;
    }

    /** Such a seed also plays a schedule, in a system of its own. */
    private static boolean hasSchedule(long seed) {
        return seed % SimulatedSystem.SEEDS_PER_SCHEDULE == 0;
    }

    private static String describe(Map<String, List<Long>> failing) {
        StringBuilder text = new StringBuilder();
        failing.forEach((promise, seeds) -> text.append("%s: %d seeds, such as %s%n"
                .formatted(promise, seeds.size(), seeds.subList(0, Math.min(6, seeds.size())))));
        long first = failing.values().iterator().next().get(0);
        return text + "Run the first again with -Dseed=" + first + "\n" + history(first);
    }

    private static String history(long seed) {
        SimulatedSystem system = new SimulatedSystem(seed, false);
        List<String> broken = system.play();
        return String.join(
                "\n",
                system.cookbook.document().toString(),
                system.shipped.message().toString(),
                system.history.toString(),
                String.join("\n", broken),
                hasSchedule(seed) ? scheduleHistory(seed) : "");
    }

    private static String scheduleHistory(long seed) {
        SimulatedSystem system = new SimulatedSystem(seed, false);
        List<String> broken = new SimulatedSchedule(system).play();
        return system.history + "\n" + String.join("\n", broken);
    }
}
