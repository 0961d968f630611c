package io.servicewrapper.internal.warmup;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class EngineWarmUpTest {
    @Test
    void everyRunCompletesAndNothingIsReported(CapturedOutput output) {
        assertThat(EngineWarmUp.play(() -> true)).isEqualTo(EngineWarmUp.RUNS);
        assertThat(output.getAll()).doesNotContain("INFO", "WARN", "ERROR");
    }

    @Test
    void itEndsOnceItIsNoLongerWanted() {
        AtomicInteger asked = new AtomicInteger();

        assertThat(EngineWarmUp.play(() -> asked.incrementAndGet() <= 3)).isEqualTo(3);
    }
}
