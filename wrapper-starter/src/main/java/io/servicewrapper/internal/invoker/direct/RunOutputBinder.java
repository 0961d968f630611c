package io.servicewrapper.internal.invoker.direct;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.exc.InvalidDefinitionException;
import tools.jackson.databind.json.JsonMapper;

/** Maps a run's output to a caller's type with the mapper of handlers, so that it reads what they have written. */
public final class RunOutputBinder {

    private final JsonMapper mapper;

    /** The mapper is the application's, and is only copied. */
    public RunOutputBinder(JsonMapper application, ContentResolver contents, RunLimits limits) {
        this.mapper = new HandlerValueBinder(application, new InputFileBinder(() -> contents, limits)).mapper();
    }

    /**
     * The output as that type, or null if it is {@code null}.
     *
     * @throws FailureException with the path of the first value that does not fit, and without that value
     */
    public <T> @Nullable T bind(JsonNode output, Class<T> type) {
        if (output.isNull()) {
            return null;
        }
        try {
            return mapper.readerFor(type).readValue(output);
        } catch (InvalidDefinitionException e) {
            throw ErrorCode.INVALID_OUTPUT.exception(
                    "Jackson cannot create a " + type.getSimpleName() + ". Change the type: " + e.getOriginalMessage());
        } catch (JacksonException e) {
            throw HandlerValueBinder.refusal(
                    e,
                    ErrorCode.INVALID_OUTPUT,
                    "It is no " + type.getSimpleName(),
                    "does not fit. Change the type or the cookbook's output");
        }
    }
}
