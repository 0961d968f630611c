package io.servicewrapper.internal.gateway.api;

import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.discovery.CheckResult;
import io.servicewrapper.internal.discovery.OperationInfo;
import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.engine.WorkflowClient;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.error.GatewayErrors;
import io.servicewrapper.internal.gateway.history.RunDetail;
import io.servicewrapper.internal.gateway.history.RunFilter;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.gateway.history.RunPage;
import io.servicewrapper.internal.gateway.history.RunStatus;
import io.servicewrapper.internal.gateway.history.RunSummary;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.message.MessageEnvelope;
import io.servicewrapper.internal.message.RunWriter;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.BrokerStatus;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.state.IdempotencyKeyStore;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.spi.StorageException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Starts, replays, signals and cancels runs. A method returns once the broker has confirmed the message, or throws a
 * {@code FailureException} with the status and the details for the caller.
 */
public final class RunControl implements AutoCloseable {
    private static final int REPLAYS_AT_ONCE = 32;

    private final Broker broker;
    private final WorkflowClient client;
    private final ServiceCatalogue catalogue;
    private final RunHistory history;
    private final IdempotencyKeyStore keys;
    private final InterpreterSettings settings;
    private final SubmissionRecorder recorder = new SubmissionRecorder();

    public RunControl(
            Broker broker,
            WorkflowClient client,
            ServiceCatalogue catalogue,
            RunHistory history,
            IdempotencyKeyStore keys,
            InterpreterSettings settings) {
        this.broker = broker;
        this.client = client;
        this.catalogue = catalogue;
        this.history = history;
        this.keys = keys;
        this.settings = settings;
    }

    /** Every fault and warning of a message in any form, as JSON or YAML. It does not throw. */
    public CheckResult check(byte[] message) {
        try {
            MessageEnvelope envelope =
                    RunSubmission.read(message, settings.limits()).envelope();
            Cookbook cookbook = envelope.check(settings.limits());
            List<DocumentFault> warnings = envelope.warnings(cookbook);
            return catalogue.check(cookbook).after(warnings, settings.strict());
        } catch (FailureException e) {
            List<DocumentFault> faults = e.failure().details().stream()
                    .map(detail -> new DocumentFault(
                            detail.path("path").asString(""),
                            detail.path("message").asString("")))
                    .toList();
            return new CheckResult(
                    faults.isEmpty() ? List.of(new DocumentFault("", e.failure().message())) : faults, List.of());
        }
    }

    /**
     * Checks and starts a run, and returns its workflow id.
     *
     * @param beforeSending is given the id just before the run is sent. A repeated key sends nothing, and skips it
     */
    public String submit(byte[] message, @Nullable String idempotencyKey, Consumer<String> beforeSending) {
        return submit(RunSubmission.read(message, settings.limits()), this::checked, idempotencyKey, beforeSending);
    }

    /** As {@link #submit(byte[], String, Consumer)}, for a run with these ids that only calls one operation. */
    String submitCall(
            OperationInfo.Call call,
            byte[] body,
            ObjectNode ids,
            @Nullable String idempotencyKey,
            Consumer<String> beforeSending) {
        JsonNode input = RunSubmission.input(body, settings.limits());
        Function<RunSubmission, Cookbook> check = submission -> {
            // The limit on depth comes first, since the check of the input descends into it.
            submission.envelope().check(settings.limits());
            catalogue.requireStartable(call, input);
            return checked(submission);
        };
        return submit(RunSubmission.calling(call, input, ids), check, idempotencyKey, beforeSending);
    }

    private String submit(
            RunSubmission submission,
            Function<RunSubmission, Cookbook> check,
            @Nullable String idempotencyKey,
            Consumer<String> beforeSending) {
        if (idempotencyKey == null) {
            start(submission.withId(submission.workflowId()), check.apply(submission), beforeSending);
            return submission.workflowId();
        }
        try {
            // A repeat gets the first answer, even if the contracts have changed or the broker has gone since.
            return keys.started(idempotencyKey, submission.fingerprint()).orElseGet(() -> {
                Cookbook cookbook = check.apply(submission);
                requireBroker();
                return keys.startOnce(
                        idempotencyKey,
                        submission.fingerprint(),
                        submission.workflowId(),
                        id -> start(submission.withId(id), cookbook, beforeSending));
            });
        } catch (StorageException e) {
            throw ErrorCode.STORAGE_UNAVAILABLE.exception(
                    "An Idempotency-Key needs the object store. " + e.getMessage());
        }
    }

    public void replay(String workflowId) {
        RunDetail run = history.find(workflowId).orElseThrow(GatewayErrors::unknownRun);
        if (!isReplayable(run)) {
            throw GatewayErrors.of(
                    409,
                    "NOT_REPLAYABLE",
                    run.summary().status() == RunStatus.FAILED
                            ? "The record holds no cookbook. Mend the message in its \"original\", and submit that"
                            : "Only a failed run can be replayed, and this one is "
                                    + run.summary().status().spelling());
        }
        Instant sentAt = Instant.now();
        await(sender().submit(run.record().json()));
        noteReplay(workflowId, run.record(), sentAt);
    }

    /** Replays the failed runs that the filter picks, and returns their number. */
    public int replayAll(RunFilter filter) {
        if (filter.status() != null && filter.status() != RunStatus.FAILED) {
            throw ErrorCode.INVALID_INPUT.exception("Only failed runs can be replayed. Leave the status out");
        }
        var failed = new RunFilter(
                RunStatus.FAILED, filter.service(), filter.tenant(), filter.errorCode(), filter.from(), filter.to());
        int count = 0;
        String cursor = null;
        do {
            RunPage page = history.list(failed, cursor, REPLAYS_AT_ONCE);
            // A run is cancelled on purpose, so replay it only if the filter names its error code.
            count += replayEach(page.items().stream()
                    .filter(run -> filter.errorCode() != null
                            || !ErrorCode.CANCELLED.name().equals(run.errorCode()))
                    .toList());
            cursor = page.nextCursor();
        } while (cursor != null);
        return count;
    }

    public void cancel(String workflowId, @Nullable String idempotencyKey) {
        await(idempotencyKey == null ? sender().cancel(workflowId) : sender().cancel(workflowId, idempotencyKey));
    }

    public void signal(String workflowId, String name, JsonNode payload, @Nullable String idempotencyKey) {
        await(
                idempotencyKey == null
                        ? sender().signal(workflowId, name, payload)
                        : sender().signal(workflowId, name, payload, idempotencyKey));
    }

    @Override
    public void close() {
        recorder.close();
        client.close();
    }

    private Workflows sender() {
        requireBroker();
        return client;
    }

    /** Refuses at once while the broker is down. A message that was queued instead would still go out after the error. */
    private void requireBroker() {
        BrokerStatus status = broker.status();
        if (!status.up()) {
            throw ErrorCode.BROKER_UNAVAILABLE.exception(
                    "The broker is down, and nothing was sent. " + status.publicNote());
        }
    }

    /** Waits for at most {@code wrapper.mq.confirm-timeout}. */
    private static void await(CompletableFuture<?> confirmation) {
        try {
            confirmation.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof OperationException refusal
                    ? new FailureException(Failure.reported(refusal))
                    : e;
        }
    }

    /** Passes over the runs whose message was refused, since they would only be refused again. */
    private int replayEach(List<RunSummary> runs) {
        record Sent(RunDetail run, CompletableFuture<String> confirmation) {}
        Instant sentAt = Instant.now();
        List<Sent> all = runs.stream()
                .flatMap(listed ->
                        history.find(listed.workflowId()).filter(run -> isSameEnd(run.summary(), listed)).stream())
                .filter(RunControl::isReplayable)
                .map(run -> new Sent(run, sender().submit(run.record().json())))
                .toList();
        int count = 0;
        for (Sent sent : all) {
            try {
                await(sent.confirmation());
                noteReplay(sent.run().summary().workflowId(), sent.run().record(), sentAt);
                count++;
            } catch (FailureException e) {
                if (e.failure().retryable()) {
                    throw e;
                }
            }
        }
        return count;
    }

    /** A refused signal or message is listed under the id of another run, which must not be replayed in its place. */
    private static boolean isSameEnd(RunSummary found, RunSummary listed) {
        return Objects.equals(found.endedAt(), listed.endedAt())
                && Objects.equals(found.errorCode(), listed.errorCode());
    }

    private static boolean isReplayable(RunDetail run) {
        return run.summary().status() == RunStatus.FAILED
                && run.record().cookbook().isObject();
    }

    private Cookbook cookbook(RunSubmission submission) {
        Cookbook cookbook = submission.envelope().check(settings);
        submission.envelope().top(cookbook);
        return cookbook;
    }

    private Cookbook checked(RunSubmission submission) {
        try {
            Cookbook cookbook = cookbook(submission);
            Cookbook.refuse(catalogue.check(cookbook).faults());
            return cookbook;
        } catch (FailureException e) {
            Failure failure = e.failure();
            throw failure.is(ErrorCode.INVALID_COOKBOOK)
                    ? new FailureException(Failure.reported(422, failure.code(), failure.message(), failure.details()))
                    : e;
        }
    }

    private void start(RunSubmission submission, Cookbook cookbook, Consumer<String> beforeSending) {
        beforeSending.accept(submission.workflowId());
        MessageEnvelope envelope = submission.envelope();
        Instant sentAt = Instant.now();
        await(sender().submit(submission.body()));
        if (envelope.replay()) {
            noteReplay(submission.workflowId(), new FinalRecord(submission.body()), sentAt);
        } else {
            recorder.write(() -> history.submitted(
                    RunWriter.fullForm(envelope.ids(), cookbook.id(envelope.top(cookbook)), cookbook.document())));
        }
    }

    private void noteReplay(String workflowId, FinalRecord record, Instant sentAt) {
        recorder.write(() -> history.replayed(workflowId, record, sentAt));
    }
}
