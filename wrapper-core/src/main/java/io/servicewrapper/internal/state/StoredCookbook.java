package io.servicewrapper.internal.state;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * One stored version of a run's cookbook, with the outcomes that it had then.
 *
 * @param number 0 for the version that is stored whole, and one more for each that follows
 * @param earlier the version that this one is stored as changes to
 */
public record StoredCookbook(
        String folder,
        String name,
        int number,
        ObjectNode document,
        @Nullable StoredCookbook earlier) {

    /** This version and those that it builds on, the latest first. */
    Stream<StoredCookbook> lineage() {
        return Stream.concat(Stream.of(this), earlier == null ? Stream.empty() : earlier.lineage());
    }
}
