package io.servicewrapper.internal.dev;

import static io.servicewrapper.CookbookBuilder.steps;
import static io.servicewrapper.StepBuilder.forEach;
import static io.servicewrapper.StepBuilder.signal;
import static io.servicewrapper.StepBuilder.task;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.StepBuilder;
import io.servicewrapper.Workflows;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import tools.jackson.databind.JsonNode;

/** The process of {@link VirtualThreadsTest}. It runs a few cookbooks on itself, and prints what its handlers have seen. */
final class VirtualThreadsService {

    static final int WORKERS = 8;

    @EnableAutoConfiguration
    static class Loom {
        private final CyclicBarrier allWorkers = new CyclicBarrier(WORKERS);
        private final AtomicInteger running = new AtomicInteger();
        private final AtomicInteger most = new AtomicInteger();
        private final CompletableFuture<Boolean> readInterrupted = new CompletableFuture<>();

        @OperationHandler("is-virtual")
        Object isVirtual() throws ReflectiveOperationException {
            return Thread.class.getMethod("isVirtual").invoke(Thread.currentThread());
        }

        @OperationHandler("meet")
        void meet() throws Exception {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            allWorkers.await();
            running.decrementAndGet();
        }

        @OperationHandler(value = "hang", timeout = "500ms", maxAttempts = 1)
        void hang() throws IOException {
            try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                    Socket socket = new Socket(silent.getInetAddress(), silent.getLocalPort())) {
                throw new IllegalStateException(
                        "Nothing was sent, but " + socket.getInputStream().read() + " has come");
            } finally {
                readInterrupted.complete(Thread.currentThread().isInterrupted());
            }
        }
    }

    private VirtualThreadsService() {}

    public static void main(String[] args) throws Exception {
        try (var application = new SpringApplicationBuilder(Loom.class)
                .web(WebApplicationType.NONE)
                .run(args)) {
            Workflows workflows = application.getBean(Workflows.class);
            Loom service = application.getBean(Loom.class);

            print("step", run(workflows, task("loom", "is-virtual")).path("api_output"));
            print("batch item", run(workflows, task("loom", "all")).at("/api_output/results/0/output"));
            print("timeout", run(workflows, task("loom", "hang")).path("error_code"));
            print("read interrupted", service.readInterrupted.get(30, TimeUnit.SECONDS));
            StepBuilder loop = forEach("items", task("loom", "meet")).with("concurrency", 2 * WORKERS);
            print("loop", run(workflows, loop).at("/api_output/count"));
            print("most at once", service.most);
            workflows.signal("waiting", "go", "on").join();
            print(
                    "signal",
                    workflows
                            .run(steps(signal("go")).workflowId("waiting"), Map.of(), String.class)
                            .get(30, TimeUnit.SECONDS));
        }
    }

    private static JsonNode run(Workflows workflows, StepBuilder step) throws Exception {
        List<Object> items = Collections.nCopies(4 * WORKERS, Map.of("text", "x".repeat(1000)));
        return workflows.run(steps(step), Map.of("items", items)).get(30, TimeUnit.SECONDS);
    }

    private static void print(String what, Object seen) {
        System.out.println("Seen " + what + ": " + seen);
    }
}
