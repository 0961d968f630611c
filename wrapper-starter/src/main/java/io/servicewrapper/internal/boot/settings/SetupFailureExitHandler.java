package io.servicewrapper.internal.boot.settings;

import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;

/**
 * Makes a failed start-up end the process with code 2. Boot takes an exit code only from an exception that implements a
 * Spring interface, which core's cannot, or from a context that has started.
 */
public final class SetupFailureExitHandler {

    private SetupFailureExitHandler() {}

    /** A caller that catches the failure, such as a test, is not ended. */
    public static void ifUncaught(Throwable failure) {
        new BootHandler().install(failure);
        Thread.UncaughtExceptionHandler boots = Thread.currentThread().getUncaughtExceptionHandler();
        Thread.currentThread().setUncaughtExceptionHandler((thread, uncaught) -> {
            boots.uncaughtException(thread, uncaught);
            if (thread.getName().equals("main")
                    && Stream.iterate(uncaught, Objects::nonNull, Throwable::getCause)
                            .anyMatch(failure::equals)) {
                System.exit(2);
            }
        });
    }

    /** Boot's handler passes no reported failure on, so it has to be in place before ours goes around it. */
    private static final class BootHandler extends SpringApplication {

        void install(Throwable failure) {
            registerLoggedException(failure);
        }
    }
}
