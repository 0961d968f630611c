package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.discovery.RegistryVisibility;
import io.servicewrapper.internal.discovery.ServiceAnnouncer;
import org.springframework.context.SmartLifecycle;

/** Says hello just before the engine starts, and goodbye once its last handler has finished. */
final class RegistryLifecycle implements SmartLifecycle {

    private final ServiceAnnouncer announcer;
    private final RegistryVisibility visibility;
    private volatile boolean running;

    RegistryLifecycle(ServiceAnnouncer announcer, RegistryVisibility visibility) {
        this.announcer = announcer;
        this.visibility = visibility;
    }

    @Override
    public int getPhase() {
        return DEFAULT_PHASE - 1;
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    @Override
    public void start() {
        if (visibility == RegistryVisibility.ANNOUNCED) {
            announcer.start();
            running = true;
        }
    }

    @Override
    public void stop() {
        running = false;
        announcer.stop();
    }

    @Override
    public boolean isRunning() {
        return running;
    }
}
