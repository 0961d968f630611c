package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.support.SetupException;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggerConfiguration;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ApplicationEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextRefreshedEvent;

/**
 * Keeps Spring's warning about a cancelled refresh, which repeats a whole chain of beans, from standing before the list
 * of set-up faults. Spring logs it before any listener learns the cause, so its logger is turned down during the
 * refresh, and the warning is given afterwards if the failure was of another kind.
 */
final class RefreshWarningSilencer implements ApplicationListener<ApplicationEvent> {

    private @Nullable Runnable restore;

    @Override
    public void onApplicationEvent(ApplicationEvent event) {
        if (event instanceof ApplicationPreparedEvent prepared) {
            silence(prepared.getApplicationContext());
        } else if (restore != null
                && (event instanceof ContextRefreshedEvent || event instanceof ApplicationFailedEvent)) {
            restore.run();
            restore = null;
            if (event instanceof ApplicationFailedEvent failed
                    && failed.getApplicationContext() != null
                    && Stream.iterate(failed.getException(), Objects::nonNull, Throwable::getCause)
                            .noneMatch(SetupException.class::isInstance)) {
                LoggerFactory.getLogger(failed.getApplicationContext().getClass())
                        .warn(
                                "The application context could not be started: {}",
                                String.valueOf(failed.getException()));
            }
        }
    }

    private void silence(ConfigurableApplicationContext context) {
        String name = context.getClass().getName();
        if (!WrapperSwitch.isOn(context.getEnvironment())
                || LoggerFactory.getLogger(name).isDebugEnabled()
                || !LoggerFactory.getLogger(name).isWarnEnabled()) {
            return;
        }
        LoggingSystem logging = LoggingSystem.get(getClass().getClassLoader());
        LoggerConfiguration before = logging.getLoggerConfiguration(name);
        if (before != null) {
            logging.setLogLevel(name, LogLevel.ERROR);
            restore = () -> logging.setLogLevel(name, before.getConfiguredLevel());
        }
    }
}
