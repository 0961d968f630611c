package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.port.BrokerMessage;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The repository of runs. Each write may come twice and in any order with the others. A method throws a
 * {@code FailureException} of status 400 for a wrong cursor or search, and of status 503 while the database is down.
 */
public interface RunHistory {
    /** The failed runs that share an error code and a service. */
    record ErrorGroup(String errorCode, String service, long count, RunSummary latest) {
        /** A service that is not known is the empty text. */
        public static ErrorGroup of(long count, RunSummary latest) {
            return new ErrorGroup(
                    Objects.requireNonNull(latest.errorCode()),
                    RunFacets.of(latest).service(),
                    count,
                    latest);
        }
    }

    /** How many runs ended in the minute that begins at {@code start}. */
    record Minute(Instant start, long completed, long failed) {}

    /** A run has been submitted here, as this full-form message. */
    void submitted(JsonNode message);

    /** This failed record was sent back at that time, so its run counts as running, unless an answer has come by now. */
    void replayed(String workflowId, FinalRecord record, Instant sentAt);

    void add(List<StepEvent> events);

    /**
     * Stores final records durably, whatever they hold. A copy of one that is stored changes nothing, and a record
     * about a malformed signal or message does not end the run whose id it bears, unless that message was the
     * run's own.
     */
    void store(List<BrokerMessage> records);

    Optional<RunDetail> find(String workflowId);

    /** Newest first. */
    RunPage list(RunFilter filter, @Nullable String cursor, int limit);

    /** Answers the body of {@code POST /workflows/search} with the body of its reply. */
    JsonNode search(JsonNode request);

    /** The largest groups first. */
    List<ErrorGroup> errorGroups();

    /** Oldest first, without the minutes in which none ended. */
    List<Minute> throughput(Instant since);
}
