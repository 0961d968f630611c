package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.WrapperSwitch;
import io.servicewrapper.internal.support.DaemonThreads;
import io.servicewrapper.internal.warmup.EngineWarmUp;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.event.ApplicationFailedEvent;
import org.springframework.boot.context.event.ApplicationPreparedEvent;
import org.springframework.boot.context.event.ApplicationStartedEvent;
import org.springframework.boot.context.event.SpringApplicationEvent;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.Environment;

/** Warms the engine up on a second core while Spring makes its beans. Start-up never waits for it. */
final class WarmUpListener implements ApplicationListener<SpringApplicationEvent> {
    private static final Logger log = LoggerFactory.getLogger(WarmUpListener.class);

    /** Compiled code belongs to the JVM, so a second application in it needs no warm-up. */
    private static final AtomicBoolean BEGUN = new AtomicBoolean();

    private volatile boolean starting = true;

    @Override
    public void onApplicationEvent(SpringApplicationEvent event) {
        if (event instanceof ApplicationPreparedEvent prepared) {
            Environment environment = prepared.getApplicationContext().getEnvironment();
            if (isWanted(environment) && Runtime.getRuntime().availableProcessors() > 1 && !BEGUN.getAndSet(true)) {
                begin(environment);
            }
        } else if (event instanceof ApplicationStartedEvent || event instanceof ApplicationFailedEvent) {
            starting = false;
        }
    }

    static boolean isWanted(Environment environment) {
        return WrapperSwitch.isOn(environment)
                && isOn(environment, "wrapper.warm-up")
                && !CommandMode.isOn(environment)
                && RabbitSettings.namesBroker(environment);
    }

    private void begin(Environment environment) {
        if (isOn(environment, "wrapper.compiler-directives")) {
            JitDirectives.addInBackground();
        }
        DaemonThreads.thread(
                        "wrapper-warm-up", () -> log.debug("Warmed up with {} runs", EngineWarmUp.play(() -> starting)))
                .start();
    }

    private static boolean isOn(Environment environment, String setting) {
        return Binder.get(environment).bind(setting, Boolean.class).orElseGet(() -> true);
    }
}
