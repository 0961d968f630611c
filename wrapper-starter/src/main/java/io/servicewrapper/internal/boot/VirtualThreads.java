package io.servicewrapper.internal.boot;

import java.util.Optional;
import java.util.concurrent.ThreadFactory;
import org.springframework.boot.thread.Threading;
import org.springframework.core.env.Environment;
import org.springframework.core.task.VirtualThreadTaskExecutor;

/** Follows {@code spring.threads.virtual.enabled}, which has no effect before Java 21, here as in Spring Boot. */
final class VirtualThreads {

    private VirtualThreads() {}

    /** If they are enabled, virtual threads that see the classes of the thread that calls this, as handlers expect. */
    static Optional<ThreadFactory> ifEnabled(Environment environment, String prefix) {
        if (!Threading.VIRTUAL.isActive(environment)) {
            return Optional.empty();
        }
        ThreadFactory virtual = new VirtualThreadTaskExecutor(prefix).getVirtualThreadFactory();
        ClassLoader classes = Thread.currentThread().getContextClassLoader();
        return Optional.of(work -> {
            Thread thread = virtual.newThread(work);
            thread.setContextClassLoader(classes);
            return thread;
        });
    }
}
