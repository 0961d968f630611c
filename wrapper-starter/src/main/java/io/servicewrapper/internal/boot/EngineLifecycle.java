package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.engine.WorkflowEngine;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.context.SmartLifecycle;

/** Starts the engine last and stops it first, so that handlers never meet a web server or a pool that is not there. */
final class EngineLifecycle implements SmartLifecycle {

    /** The queues that a process takes work from. */
    enum Share {
        NONE,
        OWN_QUEUE,
        ALL
    }

    private final WorkflowEngine engine;
    private final Share share;
    private volatile @Nullable Thread keepAlive;

    EngineLifecycle(WorkflowEngine engine, Share share) {
        this.engine = engine;
        this.share = share;
    }

    @Override
    public boolean isAutoStartup() {
        return share != Share.NONE;
    }

    @Override
    public boolean isPauseable() {
        return false;
    }

    @Override
    public void start() {
        if (share == Share.OWN_QUEUE) {
            engine.startOnOwnQueue();
        } else {
            engine.start();
        }
        // All other threads are daemons, and a service with no web server must still stay up.
        Thread thread = new Thread(
                () -> {
                    while (!Thread.currentThread().isInterrupted()) {
                        LockSupport.park();
                    }
                },
                "wrapper-keep-alive");
        thread.setDaemon(false);
        thread.start();
        keepAlive = thread;
    }

    @Override
    public void stop() {
        Thread thread = keepAlive;
        keepAlive = null;
        if (thread != null) {
            engine.stop();
            thread.interrupt();
        }
    }

    @Override
    public boolean isRunning() {
        return keepAlive != null;
    }
}
