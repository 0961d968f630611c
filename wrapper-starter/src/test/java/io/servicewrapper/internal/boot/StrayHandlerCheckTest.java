package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.boot.stray.Forgotten;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class StrayHandlerCheckTest {

    @AutoConfigurationPackage(basePackageClasses = Forgotten.class)
    static class Application {}

    private final ApplicationContextRunner runner = new ApplicationContextRunner()
            .withUserConfiguration(SettingsConfiguration.class, OperationsConfiguration.class, Application.class)
            .withPropertyValues("wrapper.service.name=shop");

    @Test
    void aHandlerInAClassThatIsNoBeanGetsAWarning(CapturedOutput log) {
        runner.run(context -> assertThat(context).hasNotFailed());

        assertThat(log).contains("Forgotten.refund does not handle the operation \"refund\"", "@Component");
    }

    @Test
    void aBeanThatIsDeclaredAnotherWayGetsNone(CapturedOutput log) {
        runner.withBean(Forgotten.class).run(context -> assertThat(context).hasNotFailed());

        assertThat(log).doesNotContain("does not handle");
    }
}
