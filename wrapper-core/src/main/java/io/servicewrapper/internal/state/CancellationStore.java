package io.servicewrapper.internal.state;

import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StoredObject;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.StringNode;

/** The stored cancellations. They have a folder of their own, so that an instance can list them all when it connects. */
public final class CancellationStore {
    static final String FOLDER = "v1/cancelled/";

    private static final Pattern KEY = Pattern.compile(FOLDER + "([0-9a-f]{32})/(\\d{1,18})");

    private final StateBucket state;

    public CancellationStore(StateBucket state) {
        this.state = state;
    }

    public void store(String idHash, long at) {
        state.putIfAbsent(FOLDER + idHash + "/" + at, Json.object());
    }

    /** Visits each cancellation of one workflow id, or of all, with the id's hash and its time. */
    public void visit(@Nullable String idHash, BiConsumer<String, Long> visitor) {
        try (Stream<StoredObject> objects = state.list(idHash == null ? FOLDER : FOLDER + idHash + "/")) {
            objects.map(object -> KEY.matcher(object.key()))
                    .filter(Matcher::matches)
                    .forEach(key -> visitor.accept(key.group(1), Long.parseLong(key.group(2))));
        }
    }

    /** The time of the cancellation with this id: that of an earlier copy, or else the one proposed. */
    public long timeOf(String workflowId, String idHash, long proposed) {
        return state.settle(StateBucket.folder(workflowId) + "cancellations/" + idHash, LongNode.valueOf(proposed))
                .longValue();
    }

    /** Gives the cancellation from that time to a run, unless it has gone to another. Gives the run that has it. */
    public String spend(String workflowId, long at, String run) {
        return state.settle(StateBucket.folder(workflowId) + "spent/" + at, StringNode.valueOf(run))
                .asString();
    }
}
