package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.support.SetupException;
import org.springframework.aot.AotDetector;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.Environment;

/** Reads {@code wrapper.enabled}, which is needed before the settings are checked and bound. */
public final class WrapperSwitch {

    /** Ends the message of a failure that a test without a broker or a store would meet. */
    public static final String HINT = " To start without the wrapper, as in a test, set wrapper.enabled=false.";

    private WrapperSwitch() {}

    /** A value that is no word for a switch counts as on, so that the check of the settings reports it. */
    public static boolean isOn(Environment environment) {
        try {
            return BooleanSettings.parse(Binder.get(environment)
                            .bind("wrapper.enabled", String.class)
                            .orElseGet(() -> ""))
                    .orElse(true);
        } catch (BindException e) {
            return true;
        }
    }

    /** Spring AOT has chosen the beans in the build, so the switch cannot be turned afterwards. */
    static void checkAgainstBuild(ConfigurableApplicationContext context) {
        boolean built = context.getBeanFactory().containsBeanDefinition("wrapperLimits");
        if (AotDetector.useGeneratedArtifacts()
                && context.getBeanFactory().containsBeanDefinition("wrapperDisabledWorkflows") != built
                && built != isOn(context.getEnvironment())) {
            throw new SetupException("wrapper.enabled was " + built + " when Spring AOT built this application."
                    + " Build it again with the other value, or start it without spring.aot.enabled.");
        }
    }
}
