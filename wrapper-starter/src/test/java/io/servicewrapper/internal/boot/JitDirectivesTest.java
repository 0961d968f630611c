package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class JitDirectivesTest {
    @Test
    void theJvmTakesThem() {
        assertThat(JitDirectives.add()).isEqualTo("1 compiler directives added");
    }
}
