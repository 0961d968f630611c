package io.servicewrapper.internal.boot.settings;

import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.support.SetupException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BootVersionCheckTest {

    @ParameterizedTest
    @CsvSource({
        "2.7.18, 3.1.8, wrapper-sidecar",
        "3.0.0, 3.0.4, wrapper-sidecar",
        "4.0.3, 3.0.4, Spring Boot 4.0.4 or later"
    })
    void anOldVersionIsRefusedWithTheWayOut(String boot, String jackson, String advice) {
        assertThatThrownBy(() -> BootVersionCheck.check(boot, jackson))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining(advice);
    }

    @ParameterizedTest
    @CsvSource({"4.0.4, 3.1.0", "4.3.0-SNAPSHOT, 3.10.0", "10.0.0, 4.0.0", ", 3.1.8"})
    void aLaterOrUnknownOnePasses(String boot, String jackson) {
        assertThatNoException().isThrownBy(() -> BootVersionCheck.check(boot, jackson));
    }
}
