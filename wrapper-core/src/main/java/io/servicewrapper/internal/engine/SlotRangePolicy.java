package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.run.Run;
import java.util.stream.Stream;

/**
 * Decides whether the items of a concurrent loop may be claimed in ranges. A service of 0.1.0 would end each such lane
 * that comes to it, so ranges are for loops whose lanes are not expected to meet one.
 */
final class SlotRangePolicy {
    private final EngineSettings settings;
    private final ServiceDirectory directory;

    SlotRangePolicy(EngineSettings settings, ServiceDirectory directory) {
        this.settings = settings;
        this.directory = directory;
    }

    /** @param run a lane of the loop, between two items */
    boolean allowsRanges(Run run) {
        Step loop = run.stepAt(run.progress().frames().size() - 1);
        return !settings.legacyKeys()
                || (directory.keepsLedger(settings.service())
                        && loop.children().stream().allMatch(this::suitsRanges));
    }

    /**
     * Any service may end a wait or take a signal. And if 0.1.0 ended one copy of a lane while another went on, the join
     * would not learn of the compensations that the other had come to owe.
     */
    private boolean suitsRanges(Step step) {
        if (step instanceof Step.Wait
                || step instanceof Step.Signal
                || (step instanceof Step.Task task && task.compensate() != null)) {
            return false;
        }
        String service = step.header().service();
        return (service == null || directory.keepsLedger(service))
                && Stream.concat(step.children().stream(), step.attached().stream())
                        .allMatch(this::suitsRanges);
    }
}
