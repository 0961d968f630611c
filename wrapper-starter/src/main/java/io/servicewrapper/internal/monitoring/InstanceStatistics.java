package io.servicewrapper.internal.monitoring;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** What this instance has done since it started, or since the last reset. */
public final class InstanceStatistics {

    final LongAdder processed = new LongAdder();
    final LongAdder completed = new LongAdder();
    final LongAdder failed = new LongAdder();
    final LongAdder retried = new LongAdder();

    Map<String, Long> snapshot() {
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("processed", processed.sum());
        counts.put("completed", completed.sum());
        counts.put("failed", failed.sum());
        counts.put("retried", retried.sum());
        return counts;
    }

    void reset() {
        List.of(processed, completed, failed, retried).forEach(LongAdder::reset);
    }
}
