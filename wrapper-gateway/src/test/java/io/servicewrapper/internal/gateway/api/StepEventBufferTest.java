package io.servicewrapper.internal.gateway.api;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.discovery.StepEvent;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.NullNode;

class StepEventBufferTest {

    private final StepEventBuffer backlog = new StepEventBuffer();

    @Test
    void whileTheHistoryIsStuckEventsAreBoundedByTheirNumberAndNotByTheirBatches() throws InterruptedException {
        for (int i = 0; i < 1000; i++) {
            backlog.offer(Collections.nCopies(1000, event("early")));
        }
        int taken = backlog.take().size();
        backlog.offer(List.of(event("last")));

        List<StepEvent> some;
        do {
            some = backlog.take();
            taken += some.size();
        } while (!some.contains(event("last")));

        assertThat(taken).isEqualTo(StepEventBuffer.CAPACITY + 1);
    }

    private static StepEvent event(String id) {
        return new StepEvent(
                id, NullNode.getInstance(), 0, "a", "", StepEvent.Kind.STARTED, "shop", null, 1, 5, 0, null);
    }
}
