package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.support.SetupException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import tools.jackson.databind.cfg.PackageVersion;

/**
 * Stops an application whose Spring Boot, or the Jackson that comes with it, is too old. The check is in the constructor
 * of an initializer, because Boot makes those before any listener, and so before it meets a class that needs version 4.
 * Of Spring, this class may use only what Boot 3 has too.
 */
final class BootVersionCheck implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    BootVersionCheck() {
        try {
            check(SpringBootVersion.getVersion(), PackageVersion.VERSION.toString());
        } catch (SetupException failure) {
            reportIfUncaught(failure);
            throw failure;
        }
    }

    static void check(@Nullable String boot, String jackson) {
        if (boot != null && boot.matches("[123]\\..*")) {
            throw new SetupException("Service Wrapper's starter needs Spring Boot 4.0 or later, and this application"
                    + " has " + boot + ". Upgrade Spring Boot, or remove the io.servicewrapper dependencies and run"
                    + " wrapper-sidecar beside the application. The sidecar takes part in workflows for it, and calls"
                    + " it over HTTP. See docs/http.md.");
        }
        if (jackson.startsWith("3.0.")) {
            throw new SetupException("Service Wrapper needs Jackson 3.1 or later, and this application has " + jackson
                    + ". Upgrade to Spring Boot 4.0.4 or later, and leave Jackson's version to it.");
        }
    }

    /** Boot's failure analyzers are not yet at work, so this gives what they would: no stack trace, and code 2. */
    private static void reportIfUncaught(SetupException failure) {
        Thread.UncaughtExceptionHandler usual = Thread.currentThread().getUncaughtExceptionHandler();
        Thread.currentThread().setUncaughtExceptionHandler((thread, uncaught) -> {
            if (thread.getName().equals("main") && failure.equals(NestedExceptionUtils.getRootCause(uncaught))) {
                System.err.println(failure.getMessage());
                System.exit(2);
            }
            usual.uncaughtException(thread, uncaught);
        });
    }

    @Override
    public void initialize(ConfigurableApplicationContext context) {}
}
