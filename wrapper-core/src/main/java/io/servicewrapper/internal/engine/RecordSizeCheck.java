package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.message.FinalRecordBuilder;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.run.Run;

/**
 * Refuses a new run whose completed record cannot fit in a message, before it makes any write. It refuses only what is
 * certain. A peer writes its record by its own rules, and redaction can make a record any amount smaller, so a run that
 * may meet either is let through.
 */
final class RecordSizeCheck {

    /** The record of a message this many times below the limit is not worth measuring. */
    static final int MOST_GROWTH = 32;

    private final EngineSettings settings;
    private final Broker broker;
    private final ServiceDirectory directory;
    private final OperationRegistry operations;

    RecordSizeCheck(EngineSettings settings, EnginePorts ports, OperationRegistry operations) {
        this.settings = settings;
        this.broker = ports.broker();
        this.directory = ports.directory();
        this.operations = operations;
    }

    /** @throws FailureException {@code LIMIT_EXCEEDED} if the run cannot complete */
    void require(Run run, int messageBytes) {
        int own = settings.limits().messageBytes();
        int brokers = broker.maxMessageBytes();
        if (messageBytes < Math.min(own, brokers) / MOST_GROWTH) {
            return;
        }
        long least = FinalRecordBuilder.leastCompletedBytes(run.cookbook(), run.top());
        if (least <= Math.min(Math.max(own, directory.largestMessageLimit()), brokers) || !isCertain(run)) {
            return;
        }
        String what = "The cookbook's completed record, which holds each step twice,";
        throw least > own
                ? settings.limits().messageTooLarge(what)
                : ErrorCode.LIMIT_EXCEEDED.exception(
                        what + " is larger than " + brokers + " bytes, the limit set by the broker's max_message_size");
    }

    private boolean isCertain(Run run) {
        Cookbook cookbook = run.cookbook();
        return cookbook.servicesFrom(run.top()).stream().allMatch(directory::keepsLedger)
                && cookbook.tasksFrom(run.top()).noneMatch(this::hasSecrets);
    }

    private boolean hasSecrets(Step.Task task) {
        return directory.hasSensitiveInput(task.service(), task.operation())
                || (task.service().equals(settings.service())
                        && operations
                                .find(task.operation())
                                .filter(own ->
                                        !own.contract().sensitiveInputFields().isEmpty())
                                .isPresent());
    }
}
