package io.servicewrapper.internal.engine;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs each warning once, however many runs have it. */
final class WarningLog {
    private static final Logger log = LoggerFactory.getLogger(WarningLog.class);
    private static final int REMEMBERED = 2000;

    /** The keys inside a run's data are data too, so a path is logged only up to there. */
    private static final Pattern INSIDE_DATA =
            Pattern.compile("(^api_input|^context|^payload|^delivery_result|\\.output)[.\\[].*", Pattern.DOTALL);

    private final Cache<DocumentFault, Boolean> logged = Caffeine.newBuilder()
            .maximumSize(REMEMBERED)
            .executor(Runnable::run)
            .build();

    void log(List<DocumentFault> warnings) {
        for (int i = 0; i < warnings.size(); i++) {
            DocumentFault warning = warnings.get(i);
            DocumentFault shown =
                    new DocumentFault(INSIDE_DATA.matcher(warning.path()).replaceFirst("$1"), warning.message());
            if (logged.asMap().putIfAbsent(shown, true) == null) {
                // As JSON, so that a line break in a key stays text.
                log.warn("Something in a message is not honoured, which is logged only once: {}", shown.toJson());
            }
        }
    }
}
