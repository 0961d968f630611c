package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the files of {@code conn-config} say and the service does not honour. */
public final class SetupWarnings {

    private static final Logger log = LoggerFactory.getLogger(SetupWarnings.class);

    private final boolean strict;
    private final List<String> found = new CopyOnWriteArrayList<>();

    SetupWarnings(List<String> ofSettings, boolean strict) {
        this.strict = strict;
        ofSettings.forEach(this::add);
    }

    void add(String warning) {
        // A key is the user's text, and must not begin a line of its own in the log.
        found.add(warning.replaceAll("[\\p{Cc}\\u2028\\u2029]", " "));
    }

    /** Logs each warning or, with {@code wrapper.workflow.strict}, throws them all as a {@link SetupException}. */
    void report() {
        if (strict && !found.isEmpty()) {
            throw new SetupException(found.stream()
                    .map(warning -> warning + " (a fault because of wrapper.workflow.strict)")
                    .toList());
        }
        found.forEach(warning -> log.warn("{}", warning));
    }

    public List<String> all() {
        return List.copyOf(found);
    }
}
