package io.servicewrapper.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class RunWarningsTest {

    @Test
    void lanesGiveTheSameFewWarningsInAnyOrder() {
        List<RunWarnings.Entry> low = lane(0, 15);
        List<RunWarnings.Entry> high = lane(10, 40);

        assertThat(RunWarnings.merge(low, high))
                .isEqualTo(RunWarnings.merge(high, low))
                .hasSize(20)
                .doesNotHaveDuplicates();
    }

    private static List<RunWarnings.Entry> lane(int from, int to) {
        List<RunWarnings.Entry> warnings = List.of();
        for (int step = from; step < to; step++) {
            warnings = RunWarnings.add(warnings, "steps[" + step + "]", "finds nothing");
        }
        return warnings;
    }
}
