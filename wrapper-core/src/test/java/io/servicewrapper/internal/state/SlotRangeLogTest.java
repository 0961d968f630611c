package io.servicewrapper.internal.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.engine.MemoryObjectStore;
import io.servicewrapper.internal.state.SlotRangeLog.Place;
import io.servicewrapper.spi.StorageException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SlotRangeLogTest {
    private final MemoryObjectStore store = new MemoryObjectStore(Clock.systemUTC());
    private final CompletableFuture<Void> storeAnswers = new CompletableFuture<>();

    private SlotRangeLog instance(int slots) {
        return new SlotRangeLog(new StateBucket(store, "state"), "ranges/", slots, () -> false);
    }

    /** Starts a claim from slot 50, and returns once it waits for the store or for another lane's put. */
    private FutureTask<Optional<Place>> begin(SlotRangeLog log, int claimant) {
        FutureTask<Optional<Place>> claim = new FutureTask<>(() -> log.claim(claimant, 50));
        Thread thread = new Thread(claim);
        thread.setDaemon(true);
        thread.start();
        while (thread.getState() != Thread.State.WAITING && !claim.isDone()) {
            Thread.onSpinWait();
        }
        return claim;
    }

    /** The slots of claimants that all come while the put of the first is under way, with -1 for none. */
    private List<Integer> claimTogether(SlotRangeLog log, int... claimants) throws Exception {
        store.beforeUse = storeAnswers::join;
        var claims = IntStream.of(claimants).mapToObj(each -> begin(log, each)).toList();
        storeAnswers.complete(null);
        List<Integer> slots = new ArrayList<>();
        for (var claim : claims) {
            slots.add(claim.get().map(Place::slot).orElse(-1));
        }
        return slots;
    }

    @Test
    void fiftyLanesClaimWithTwoPuts() throws Exception {
        List<Integer> slots =
                claimTogether(instance(1000), IntStream.range(0, 50).toArray());

        assertThat(slots).isEqualTo(IntStream.range(50, 100).boxed().toList());
        assertThat(store.paths()).containsExactly("state/ranges/50", "state/ranges/51");
        assertThat(store.uses).hasValue(2);
    }

    @Test
    void copiesOfALaneGetOneSlotOnAnyInstance() throws Exception {
        assertThat(claimTogether(instance(1000), 0, 1, 0, 2, 1)).containsExactly(50, 51, 50, 52, 51);

        assertThat(instance(1000).claim(2, 50)).contains(new Place(52, 53));
        assertThat(store.paths()).hasSize(2);
    }

    @Test
    void lanesThatRaceOnTwoInstancesTakeEachSlotOnce() throws Exception {
        int slots = 30_000;
        List<SlotRangeLog> instances = List.of(instance(slots), instance(slots));
        List<Callable<List<Integer>>> lanes = IntStream.range(0, 8)
                .<Callable<List<Integer>>>mapToObj(lane -> () -> {
                    List<Integer> taken = new ArrayList<>();
                    Optional<Place> place = instances.get(0).claim(lane, 0);
                    while (place.isPresent()) {
                        taken.add(place.get().slot());
                        place = instances
                                .get(taken.size() % 2)
                                .claim(lane, place.get().nextRange());
                    }
                    return taken;
                })
                .toList();

        List<Integer> all = new ArrayList<>();
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (Future<List<Integer>> lane : threads.invokeAll(lanes)) {
                all.addAll(lane.get());
            }
        } finally {
            threads.shutdown();
        }

        assertThat(all.size()).isEqualTo(slots);
        assertThat(new HashSet<>(all).size()).isEqualTo(slots);
    }

    @Test
    void aRangeEndsWithTheLastSlot() throws Exception {
        assertThat(claimTogether(instance(53), 0, 1, 2, 3, 4)).containsExactly(50, 51, 52, -1, -1);
    }

    @Test
    void aStopGoesBeforeTheLanesThatWaitWithIt() throws Exception {
        assertThat(claimTogether(instance(1000), 0, 1, SlotClaimStore.STOP, 2)).containsExactly(50, -1, -1, -1);

        assertThat(instance(1000).claim(3, 50)).isEmpty();
        assertThat(instance(1000).claim(0, 50)).contains(new Place(50, 51));
    }

    @Test
    void anInstanceThatIsBehindTriesOnePutAndThenReads() {
        SlotRangeLog ahead = instance(1000);
        IntStream.range(50, 60).forEach(from -> ahead.claim(0, from));

        assertThat(instance(1000).claim(1, 50)).contains(new Place(60, 61));
        assertThat(store.uses).hasValue(10 + 1 + 11 + 1);
    }

    @Test
    void aRangeOfALaterReleaseMakesTheLaneWait() {
        store.putIfAbsent("state", "ranges/50", "{\"version\":2}".getBytes(UTF_8));

        assertThatThrownBy(() -> instance(1000).claim(0, 50))
                .isInstanceOf(StorageException.class)
                .hasMessageContaining("format version 2");
    }
}
