package io.servicewrapper.internal.state;

import io.servicewrapper.internal.json.Hashes;
import io.servicewrapper.internal.json.Stored;
import io.servicewrapper.internal.run.Doubt;
import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.Undo;
import java.util.Optional;

/** The compensations of writes that have succeeded after the run had given up on them. */
public final class LateUndos {
    private final StateBucket state;

    public LateUndos(StateBucket state) {
        this.state = state;
    }

    /** The write at the run's cursor has succeeded under this key. */
    public void store(Run run, String key, Undo undo) {
        state.putIfAbsent(key(run, run.progress().origin().life(), key), undo);
    }

    public Optional<Undo> find(Run run, Doubt doubt) {
        return state.read(key(run, doubt.life(), doubt.key())).map(undo -> Stored.read(undo, Undo.class));
    }

    private static String key(Run run, int life, String writeKey) {
        return StateBucket.folder(run.ids().workflowId()) + "late/" + Hashes.of(life, writeKey);
    }
}
