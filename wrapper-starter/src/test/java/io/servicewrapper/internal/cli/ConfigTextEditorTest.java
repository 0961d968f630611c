package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import org.junit.jupiter.api.Test;

class ConfigTextEditorTest {

    private static final String TEXT = """
            {
              // mine
              "wrapper": {
                "retry": {"max_attempts": 2 /* few, */, "delay": "1\\"s"},
                "cache": null
              },
              "price": 1.10
            }
            """;

    @Test
    void aChangeTouchesNothingButItsValue() {
        ConfigTextEditor text = new ConfigTextEditor(TEXT);

        assertThat(text.with("wrapper.retry.max-attempts", "", Json.read("5"))).isEqualTo(TEXT.replace(": 2", ": 5"));
        assertThat(text.with("wrapper.retry.delay", "", Json.read("5"))).isEqualTo(TEXT.replace("\"1\\\"s\"", "5"));
        assertThat(text.without("price")).isEqualTo(TEXT.replace(",\n  \"price\": 1.10", ""));
        assertThat(text.without("wrapper.retry.maxAttempts"))
                .isEqualTo(TEXT.replace("\"max_attempts\": 2 /* few, */,", " /* few, */"));
        assertThat(text.with("wrapper.mq.prefetch", "wrapper.mq.prefetch", Json.read("5")))
                .isEqualTo(
                        TEXT.replace("\"wrapper\": {", "\"wrapper\": {\n    \"mq\": {\n      \"prefetch\": 5\n    },"));
        assertThat(text.with("wrapper.cache.ttl", "wrapper.cache.ttl", Json.read("5")))
                .isEqualTo(TEXT.replace("\"wrapper\": {", "\"wrapper\": {\n    \"cache.ttl\": 5,"));
    }
}
