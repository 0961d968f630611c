package io.servicewrapper.internal.adapter.storage;

import static io.servicewrapper.internal.adapter.storage.ObjectStoreContract.inParallel;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.content.StepFileScope;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.run.ChunkedList;
import io.servicewrapper.internal.run.ClaimCheckValue;
import io.servicewrapper.internal.run.ControlFrame;
import io.servicewrapper.internal.run.FanOutRound;
import io.servicewrapper.internal.run.LaneEnd;
import io.servicewrapper.internal.run.LedgerPosition;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunData;
import io.servicewrapper.internal.run.RunIds;
import io.servicewrapper.internal.run.RunOrigin;
import io.servicewrapper.internal.run.RunProgress;
import io.servicewrapper.internal.run.SlotClaim;
import io.servicewrapper.internal.run.StepCursor;
import io.servicewrapper.internal.state.BucketClaimCheckStore;
import io.servicewrapper.internal.state.IdempotencyKeyStore;
import io.servicewrapper.internal.state.JoinBarrier;
import io.servicewrapper.internal.state.SlotClaimStore;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.state.StateSweep;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.StoredJson;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import io.servicewrapper.testservers.S3Server;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.NullNode;

/** Run state on the real stores. Each racing thread stands for an instance, and shares nothing but the store. */
class RunStateTest {

    private static final int LANES = 7;
    private static final int COPIES = 3;
    private static final int SLOTS = 24;
    private static final int RACES = 2;
    private static final ClaimCheckValue NOTHING = new ClaimCheckValue(null, null);
    private static final ChunkedList EMPTY = new ChunkedList(null, List.of());
    private static final RunData GATHERED = new RunData(NOTHING, 0, EMPTY, EMPTY, null, null, List.of(), null);

    @Nested
    class InADirectory extends Cases {
        @TempDir
        Path folder;

        @Override
        ObjectStore store() {
            return new DirectoryStore(folder);
        }
    }

    @Nested
    class OnS3 extends Cases {
        private final S3Server server = S3Server.shared();
        private final MinioStore store = MinioStoreTest.open(server.url(), server.accessKey(), server.secretKey());

        @Override
        ObjectStore store() {
            return store;
        }

        @AfterEach
        void close() {
            store.close();
        }
    }

    @Nested
    class InPostgres extends Cases {
        private final PostgresStore store = TestDatabase.shared().open();

        @Override
        ObjectStore store() {
            return store;
        }

        @AfterEach
        void close() {
            store.close();
        }
    }

    /** What one copy of a lane did: the slots that it took, and the lanes' ends if it closed the join. */
    private record Way(int lane, List<Integer> slots, Optional<List<LaneEnd>> joined) {}

    abstract static class Cases {
        private final String bucket = "b-" + UUID.randomUUID();

        abstract ObjectStore store();

        @Test
        void racingLanesShareOutTheSlotsAndEveryCopyOfOneLaneClosesTheJoin() throws Exception {
            for (int race = 0; race < RACES; race++) {
                List<Way> lanes = race("loop-" + race, SLOTS);

                assertThat(lanes.stream().flatMap(way -> way.slots().stream()))
                        .containsExactlyInAnyOrderElementsOf(
                                IntStream.range(0, SLOTS).boxed().toList());
                assertOneClosesWithAllEnds(lanes);
            }
        }

        @Test
        void branchesThatArriveTogetherCloseTheJoinOnce() throws Exception {
            for (int race = 0; race < RACES; race++) {
                assertOneClosesWithAllEnds(race("fork-" + race, LANES));
            }
        }

        @Test
        void idsAndNamesOfAnyLengthCanBeStored() {
            String name = "語%/".repeat(300);
            assertThat(follow(name, 0, SLOTS).slots()).isNotEmpty();

            var starts = new IdempotencyKeyStore(state(), Clock.systemUTC(), Duration.ofSeconds(1));
            assertThat(starts.startOnce(name, "body", name, id -> {})).isEqualTo(name);
            assertThat(starts.started(name, "body")).contains(name);

            ContentResolver contents =
                    ContentResolver.builder(store()).bucket(bucket).build();
            try (StepFileScope step = StepFileScope.enter(name, "s".repeat(300))) {
                var file = contents.store(Content.of("text").withFilename(name + "." + "x".repeat(300)));
                assertThat(contents.getAsString(file)).isEqualTo("text");
            }
        }

        @Test
        void racingSweepsRemoveAQuietRunAndKeepAllOfOneThatIsActive() throws Exception {
            follow("active", 0, SLOTS);
            List<String> early = keys();
            race("quiet", SLOTS);
            List<String> before = keys();
            Instant limit = objects().stream()
                    .map(StoredObject::modified)
                    .max(Instant::compareTo)
                    .orElseThrow();
            // The store's clock may be coarse, so write until it has moved on.
            await().until(() -> {
                new BucketClaimCheckStore(state())
                        .put("active", Json.array().add(UUID.randomUUID().toString()));
                return objects().stream().anyMatch(object -> object.modified().isAfter(limit));
            });
            List<String> active = keys().stream()
                    .filter(key -> early.contains(key) || !before.contains(key))
                    .toList();
            Duration retention = Duration.ofDays(7);
            Clock later = Clock.fixed(limit.plus(retention), ZoneOffset.UTC);

            new StateSweep(state(), retention, Clock.systemUTC()).run();
            assertThat(keys()).containsAll(before).hasSizeGreaterThan(active.size());

            inParallel(3, n -> Executors.callable(new StateSweep(state(), retention, later)));
            assertThat(keys()).containsExactlyInAnyOrderElementsOf(active);
        }

        /** Gives each lane's way, once all its copies are seen to agree on it. */
        private List<Way> race(String workflowId, int slots) throws Exception {
            CyclicBarrier start = new CyclicBarrier(LANES * COPIES);
            List<Way> copies = inParallel(LANES * COPIES, n -> () -> {
                start.await();
                return follow(workflowId, n % LANES, slots);
            });
            for (Way copy : copies) {
                assertThat(copy).isEqualTo(copies.get(copy.lane()));
            }
            return copies.subList(0, LANES);
        }

        private Way follow(String workflowId, int lane, int slots) {
            JoinBarrier joinBarrier = new JoinBarrier(state());
            // Every other race claims in ranges.
            var claims = new SlotClaimStore(state(), true, any -> workflowId.hashCode() % 2 == 0);
            List<Integer> taken = new ArrayList<>();
            Run run;
            Optional<SlotClaim> slot = Optional.of(new SlotClaim(lane, lane));
            do {
                taken.add(slot.get().slot());
                run = at(workflowId, lane, slot.get().bookmark(), slots);
                slot = claims.claim(run);
            } while (slot.isPresent());
            return new Way(lane, taken, joinBarrier.arrive(run, end(taken)));
        }

        private StateBucket state() {
            return new StateBucket(store(), bucket);
        }

        private List<StoredObject> objects() {
            try (Stream<StoredObject> all = store().list(bucket, "")) {
                return all.toList();
            }
        }

        private List<String> keys() {
            return objects().stream().map(StoredObject::key).toList();
        }
    }

    private static void assertOneClosesWithAllEnds(List<Way> lanes) {
        assertThat(lanes.stream().flatMap(way -> way.joined().stream()).map(StoredJson::tree))
                .containsExactly(StoredJson.tree(
                        lanes.stream().map(way -> end(way.slots())).toList()));
    }

    private static LaneEnd end(List<Integer> slots) {
        List<JsonNode> done = slots.stream().<JsonNode>map(IntNode::valueOf).toList();
        return new LaneEnd(new ChunkedList(null, done), null, GATHERED, List.of(), 0, 0);
    }

    private static Run at(String workflowId, int lane, int slot, int slots) {
        JsonNode nobody = NullNode.getInstance();
        FanOutRound round = new FanOutRound(0, LANES, slots, NOTHING, NOTHING, null, GATHERED);
        List<ControlFrame> frames = List.of(new ControlFrame.Lane("each", slot, round, lane, slot, EMPTY));
        RunProgress progress = new RunProgress(
                RunProgress.VERSION,
                RunOrigin.first("hash", null, 0, 0),
                "each",
                0,
                0,
                frames,
                new StepCursor.Before("body"),
                GATHERED,
                List.of(),
                null,
                null);
        return new Run(
                new RunIds(workflowId, workflowId, nobody, nobody, nobody, nobody),
                Cookbook.trusted(Json.object()),
                0,
                progress,
                LedgerPosition.unknown(null, false, 1));
    }
}
