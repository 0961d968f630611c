package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.ledger.LedgerHead;
import io.servicewrapper.internal.run.Effect;
import io.servicewrapper.internal.run.Event;
import io.servicewrapper.internal.run.Run;

/** What a {@link Driver} has to do next for a run or a lane. */
sealed interface Next {
    /** All that this copy had to send is in the outbox. */
    Next DONE = new Done();

    record Done() implements Next {}

    /** Tell the interpreter what has happened. */
    record Advance(Run run, Event event) implements Next {}

    record CarryOut(Effect effect) implements Next {}

    /** Do what the ledger's last entry says, whichever copy has written it. */
    record Follow(LedgerHead head) implements Next {}
}
