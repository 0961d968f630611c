package io.servicewrapper.internal.engine;

import io.servicewrapper.OperationException;
import io.servicewrapper.RunFailedException;
import io.servicewrapper.internal.content.offload.LargeValueOffloader;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.StorageException;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Turns a final record into a value of the caller's type, or into the exception that says why there is none. */
public final class RunOutputReader {

    /** Maps JSON to a type of the application. */
    @FunctionalInterface
    public interface OutputBinding {
        /** Gives the value, or throws a {@link FailureException} if the JSON does not fit. */
        <T> @Nullable T bind(JsonNode output, Class<T> type);
    }

    private final LargeValueOffloader offloader;
    private final OutputBinding binding;

    public RunOutputReader(LargeValueOffloader offloader, OutputBinding binding) {
        this.offloader = offloader;
        this.binding = binding;
    }

    /**
     * The output, with its large values fetched from the store.
     *
     * @throws RunFailedException if the run has failed
     * @throws OperationException if it has completed, and its output cannot be fetched or does not fit
     */
    public <T> @Nullable T read(JsonNode json, Class<T> type) {
        FinalRecord record = new FinalRecord(json);
        if (record.isFailed()) {
            throw new RunFailedException(json);
        }
        try {
            return binding.bind(offloader.expand(Json.orNull(record.output())), type);
        } catch (FailureException e) {
            throw unreadable(record, e.failure());
        } catch (OperationException e) {
            throw unreadable(record, Failure.reported(e));
        } catch (StorageException e) {
            throw unreadable(record, ErrorCode.STORAGE_UNAVAILABLE.failure(String.valueOf(e.getMessage())));
        }
    }

    private static OperationException unreadable(FinalRecord record, Failure failure) {
        return new OperationException(
                failure.status(),
                failure.code(),
                "Run \"" + record.workflowId().orElse("") + "\" has completed, but its output cannot be read. "
                        + failure.message(),
                failure.details());
    }
}
