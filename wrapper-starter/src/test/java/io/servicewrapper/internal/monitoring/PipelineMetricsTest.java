package io.servicewrapper.internal.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.StepCache;
import io.servicewrapper.internal.operation.contract.Contract;
import java.util.List;
import org.junit.jupiter.api.Test;

class PipelineMetricsTest {

    @Test
    void theCacheCountersStartAtZero() {
        MeterRegistry registry = new SimpleMeterRegistry();
        Operation pay = new Operation(Contract.named("pay"), (input, call) -> input, true);
        PipelineMetrics meters = new PipelineMetrics(registry, new OperationRegistry("shop", List.of(pay)));

        meters.cached("pay", StepCache.Result.MISS);

        assertThat(registry.get("wrapper.cache")
                        .tags("operation", "pay", "result", "hit")
                        .counter()
                        .count())
                .isZero();
        assertThat(registry.get("wrapper.cache")
                        .tags("operation", "pay", "result", "miss")
                        .counter()
                        .count())
                .isOne();
    }
}
