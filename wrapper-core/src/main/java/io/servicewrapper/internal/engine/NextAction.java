package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.run.Run;
import io.servicewrapper.internal.run.RunEffect;
import io.servicewrapper.internal.run.RunEvent;
import io.servicewrapper.internal.state.LedgerHead;
import java.util.List;

/** What an {@link EffectExecutor} has to do next for a run or a lane. */
sealed interface NextAction {
    /** All that this copy had to send is with its {@link SuccessorPublisher}. */
    NextAction DONE = new Done();

    record Done() implements NextAction {}

    /** Tell the interpreter what has happened. */
    record Advance(Run run, RunEvent event) implements NextAction {}

    record CarryOut(RunEffect effect) implements NextAction {}

    /** Carry out the first effect of each lane. */
    record FanOut(List<RunEffect> lanes) implements NextAction {}

    /** Do what the ledger's last entry says, whichever copy has written it. */
    record Follow(LedgerHead head) implements NextAction {}
}
