package io.servicewrapper.internal.state;

import io.servicewrapper.internal.run.InDoubtWrite;
import io.servicewrapper.internal.run.OwedCompensation;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.internal.support.StoredJson;
import java.util.Optional;

/** The compensations of writes that have succeeded after the run had given up on them. */
public final class LateCompensationStore {
    private final StateBucket state;

    public LateCompensationStore(StateBucket state) {
        this.state = state;
    }

    /** The write at the run's cursor has succeeded under this key. */
    public void store(Run run, String key, OwedCompensation undo) {
        state.putIfAbsent(key(run, run.progress().origin().life(), key), undo);
    }

    public Optional<OwedCompensation> find(Run run, InDoubtWrite doubt) {
        return state.read(key(run, doubt.life(), doubt.key()))
                .map(undo -> StoredJson.read(undo, OwedCompensation.class));
    }

    private static String key(Run run, int life, String writeKey) {
        return StateBucket.folder(run.ids().workflowId()) + "late/" + StableHash.of(life, writeKey);
    }
}
