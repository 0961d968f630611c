package io.servicewrapper.internal.operation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HeldStepPacerTest {

    @Test
    void turnsAreSpacedAndThoseBeyondAMinuteAreScattered() {
        HeldStepPacer pacer = new HeldStepPacer();

        List<Long> turns =
                Stream.generate(() -> pacer.join(0, 1000, 1000)).limit(1060).toList();

        assertThat(turns.subList(0, 60)).startsWith(1000L, 2000L).endsWith(60_000L);
        assertThat(Set.copyOf(turns.subList(60, 1060)))
                .hasSizeGreaterThan(900)
                .allMatch(turn -> turn >= 30_000 && turn < 60_000);
    }
}
