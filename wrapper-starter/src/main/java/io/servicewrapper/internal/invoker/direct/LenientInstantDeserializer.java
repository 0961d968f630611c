package io.servicewrapper.internal.invoker.direct;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.deser.DeserializationProblemHandler;

/** Lets an {@link Instant} take every {@code datetime}. Jackson alone wants seconds, and minutes in the offset. */
final class LenientInstantDeserializer extends DeserializationProblemHandler {

    @Override
    public Object handleWeirdStringValue(DeserializationContext context, Class<?> target, String text, String message) {
        try {
            return target == Instant.class ? OffsetDateTime.parse(text).toInstant() : NOT_HANDLED;
        } catch (DateTimeParseException e) {
            return NOT_HANDLED;
        }
    }
}
