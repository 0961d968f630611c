package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CompilerDirectivesTest {
    @Test
    void theJvmTakesThem() {
        assertThat(CompilerDirectives.add()).isEqualTo("1 compiler directives added");
    }
}
