package io.servicewrapper.internal.operation;

import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells at start-up which operations the step cache leaves out, since they may be writes. */
public final class UnmarkedWriteWarning {

    private static final Logger log = LoggerFactory.getLogger(UnmarkedWriteWarning.class);

    private UnmarkedWriteWarning() {}

    public static void warnOf(OperationRegistry operations) {
        List<String> names = operations.all().stream()
                .filter(Operation::isUnmarkedWrite)
                .map(Operation::name)
                .toList();
        if (!names.isEmpty()) {
            log.warn(
                    "operations.json: {} are not cached, since they say POST, PUT, PATCH or DELETE. Mark each that"
                            + " changes something \"mutates\": true, and give each that only reads a \"cache_ttl\".",
                    names);
        }
    }
}
