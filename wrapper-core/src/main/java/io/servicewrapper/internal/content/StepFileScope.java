package io.servicewrapper.internal.content;

import io.servicewrapper.internal.support.StableHash;
import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The step that this thread is running: it names the folder for what the step stores, and closes what it leaves open. */
public final class StepFileScope implements AutoCloseable {

    private static final ThreadLocal<StepFileScope> CURRENT = new ThreadLocal<>();
    private static final Pattern SAFE = Pattern.compile("[A-Za-z0-9_-][A-Za-z0-9._-]{0,99}");
    private static final Logger log = LoggerFactory.getLogger(StepFileScope.class);

    private final @Nullable StepFileScope outer = CURRENT.get();
    private final String workflowId;
    private final String stepId;
    private final Queue<Closeable> open = new ConcurrentLinkedQueue<>();

    private StepFileScope(String workflowId, String stepId) {
        this.workflowId = workflowId;
        this.stepId = stepId;
    }

    public static StepFileScope enter(String workflowId, String stepId) {
        StepFileScope step = new StepFileScope(workflowId, stepId);
        CURRENT.set(step);
        return step;
    }

    /** Outside any step, as for a request to an endpoint. */
    public static StepFileScope standalone() {
        return enter("standalone", "content");
    }

    public static Optional<StepFileScope> current() {
        return Optional.ofNullable(CURRENT.get());
    }

    /** The start of the key for content that this thread stores. */
    public static String folder() {
        return current()
                .map(step -> "content/" + safe(step.workflowId) + "/" + safe(step.stepId) + "/")
                .orElse("content/standalone/content/");
    }

    /** An id may hold any text. One that cannot stand in a key keeps its readable part, and a hash keeps it apart. */
    private static String safe(String id) {
        return SAFE.matcher(id).matches()
                ? id
                : id.substring(0, Math.min(id.length(), 60)).replaceAll("[^A-Za-z0-9_-]", "_") + "-"
                        + StableHash.of(id).substring(0, 12);
    }

    public void closeAfterStep(Closeable resource) {
        open.add(resource);
    }

    @Override
    public void close() {
        CURRENT.set(outer);
        for (Closeable resource = open.poll(); resource != null; resource = open.poll()) {
            try {
                resource.close();
            } catch (IOException | RuntimeException e) {
                log.debug("A stream that the step left open could not be closed", e);
            }
        }
    }
}
