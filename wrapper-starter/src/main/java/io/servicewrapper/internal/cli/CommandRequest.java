package io.servicewrapper.internal.cli;

import java.util.function.ToIntBiFunction;
import java.util.function.ToIntFunction;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;

/** What the arguments ask for. Each kind of work returns the exit code. */
sealed interface CommandRequest {

    /** No command: the arguments are the application's. */
    record Serve() implements CommandRequest {}

    /** All has been said, and the application need not start. */
    record Exit(int code) implements CommandRequest {}

    /** Work on the settings, which is done before they are checked and before any bean is made. */
    record Inspect(ToIntBiFunction<ConfigurableEnvironment, ClassLoader> work) implements CommandRequest {}

    /** Work that needs the application's beans. */
    record Start(BrokerUse broker, boolean runsHandlers, ToIntFunction<ApplicationContext> work)
            implements CommandRequest {

        /** Work that only looks. */
        Start(BrokerUse broker, ToIntFunction<ApplicationContext> work) {
            this(broker, false, work);
        }
    }

    /** What a command needs of the broker and the store. */
    enum BrokerUse {
        NONE,
        /** It uses them if they are set, and can do without. */
        IF_SET,
        NEEDED
    }
}
