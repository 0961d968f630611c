package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.support.SetupException;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.NestedExceptionUtils;

/**
 * Stops an application whose Spring Boot is older than 4.0. The check is in the constructor of an initializer, because
 * Boot makes those before any listener, and so before it meets a class that needs version 4. This class may use only
 * what version 3 has too.
 */
final class BootVersionCheck implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    BootVersionCheck() {
        String version = SpringBootVersion.getVersion();
        if (version != null && version.matches("[123]\\..*")) {
            var failure = new SetupException("Service Wrapper's starter needs Spring Boot 4.0 or later, and this"
                    + " application has " + version + ". Upgrade Spring Boot, or remove the io.servicewrapper"
                    + " dependencies and run wrapper-sidecar beside the application. The sidecar takes part in"
                    + " workflows for it, and calls it over HTTP. See docs/http.md.");
            reportIfUncaught(failure);
            throw failure;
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
