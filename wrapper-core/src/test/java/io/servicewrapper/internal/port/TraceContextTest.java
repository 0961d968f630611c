package io.servicewrapper.internal.port;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TraceContextTest {
    private static final String IDS = "0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "ff-" + IDS + "-01",
                "00-" + IDS + "-01-more",
                "00-" + IDS + "-01\r\nX: y",
                "00-" + IDS + "-0G",
                "00-00000000000000000000000000000000-b7ad6b7169203331-01",
                "00-0af7651916cd43dd8448eb211c80319c-0000000000000000-01"
            })
    void aFaultyTraceparentCountsAsAbsent(String header) {
        assertThat(TraceContext.read(Map.of("traceparent", header)::get)).isNull();
    }

    @Test
    void aLaterVersionIsPassedOnAsTheOneWeKnowAndAFaultyStateIsDropped() {
        assertThat(TraceContext.read(Map.of("traceparent", "01-" + IDS + "-01-more", "tracestate", "a=1\nb")::get))
                .isEqualTo(new TraceContext("00-" + IDS + "-01", null));
    }
}
