package io.servicewrapper.internal.wire;

import io.servicewrapper.internal.broker.Message;
import io.servicewrapper.internal.json.Hashes;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.run.Progress;
import io.servicewrapper.internal.run.Run;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A small message that asks for a look at a run in the store: a full-form one whose {@code _run} only says where.
 *
 * @param spot where the run is parked
 * @param kind what is to be done. A service of 0.1.0 takes each for {@code DUE}, and finds nothing to wake for the others
 * @param run the run's {@link Origin#hash}, for a {@code REVIEW}
 * @param key its {@link LedgerPosition#key}, for a {@code REVIEW}
 */
public record Timer(
        String spot,
        Kind kind,
        @Nullable String run,
        @Nullable String key) {
    public enum Kind {
        /** The wait is over. */
        DUE,
        /** Someone else had woken the run. If it is still at its spot, they have died before they sent it on. */
        SECOND_LOOK,
        /** Something has happened that the run may no longer be there to see. */
        REVIEW
    }

    private static final String SPOT = "timer";

    public static Message of(Run run, String spot, Kind kind) {
        ObjectNode pointer = Json.object().put("version", Progress.VERSION).put(SPOT, spot);
        if (kind != Kind.DUE) {
            pointer.put("kind", kind.name());
        }
        if (kind == Kind.REVIEW) {
            pointer.put("run", run.progress().origin().hash())
                    .put("key", run.ledger().key());
        }
        JsonNode body = RunWriter.fullForm(
                run.ids(), run.cookbook().id(run.top()), Json.object().set("_run", pointer));
        return new Message(
                Json.bytes(body), Hashes.of(run.messageId(), SPOT), run.ids().correlationId(), null);
    }

    public static Message review(Run run) {
        return of(run, "time/" + run.progress().origin().hash() + "-0", Kind.REVIEW);
    }

    /** The timer, if the message is one in this release's format. */
    public static Optional<Timer> read(Envelope envelope) {
        JsonNode pointer = envelope.progress();
        return envelope.knownFormat()
                ? pointer.path(SPOT)
                        .stringValueOpt()
                        .map(spot -> new Timer(
                                spot,
                                Kind.valueOf(pointer.path("kind").stringValue(Kind.DUE.name())),
                                pointer.path("run").stringValue(null),
                                pointer.path("key").stringValue(null)))
                : Optional.empty();
    }
}
