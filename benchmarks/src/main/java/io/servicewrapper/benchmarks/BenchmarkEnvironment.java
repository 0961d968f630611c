package io.servicewrapper.benchmarks;

import io.servicewrapper.Workflows;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.S3Server;
import io.servicewrapper.testservers.ServiceProcess;
import io.servicewrapper.testservers.TcpProxy;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.util.FileSystemUtils;

/** The servers and services of one benchmark. Each starts when it is first asked for, and all end when it is closed. */
final class BenchmarkEnvironment implements AutoCloseable {

    private final Deque<Runnable> cleanUp = new ArrayDeque<>();
    private final Path folder = Files.createTempDirectory("benchmark");
    private @Nullable RabbitNode rabbit;
    private @Nullable S3Server s3;
    private @Nullable TcpProxy brokerProxy;
    private @Nullable String storageUrl;

    BenchmarkEnvironment() throws IOException {}

    /** For scratch files. */
    Path folder() {
        return folder;
    }

    RabbitNode rabbit() {
        if (rabbit == null) {
            rabbit = RabbitNode.launch();
            cleanUp.push(rabbit::close);
        }
        return rabbit;
    }

    S3Server s3() {
        if (s3 == null) {
            s3 = S3Server.launch();
            cleanUp.push(s3::close);
        }
        return s3;
    }

    /** Services and clients that start after this call reach RabbitMQ through the proxy, which counts their bytes. */
    TcpProxy proxyBroker() throws IOException {
        TcpProxy proxy = new TcpProxy(rabbit().port());
        cleanUp.push(() -> {
            try {
                proxy.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        brokerProxy = proxy;
        return proxy;
    }

    /** Services and clients that start after this call store in the directory, and not on S3. */
    Path useDirectoryStore() throws IOException {
        Path directory = Files.createDirectories(folder.resolve("store"));
        useStore(directory.toUri().toString());
        return directory;
    }

    /** Services and clients that start after this call store at that address, and not on S3. */
    void useStore(String url) {
        storageUrl = url;
    }

    /**
     * Starts a service in a JVM of its own, and waits until it is healthy.
     *
     * @param handlers a class with {@code @OperationHandler} methods
     * @param options of the JVM, such as {@code -Xmx256m} or {@code -Dwrapper.concurrency=8}
     */
    ServiceProcess service(String name, Class<?> handlers, String... options) throws IOException, InterruptedException {
        return serviceOn(System.getProperty("java.class.path"), name, handlers, options);
    }

    /** As {@link #service}, with another build of the product. */
    ServiceProcess serviceOn(String classPath, String name, Class<?> handlers, String... options)
            throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.addAll(List.of("-cp", classPath, BenchmarkService.class.getName(), handlers.getName()));
        arguments.addAll(settings(name));
        ServiceProcess service = new ServiceProcess(arguments, Map.of());
        cleanUp.push(service::close);
        return service.awaitHealthy();
    }

    /** Starts a main class in a JVM of its own, with none of the product's jars. */
    ServiceProcess baseline(Class<?> main, String... arguments) throws IOException {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> !new File(entry).getName().startsWith("wrapper-"))
                .collect(Collectors.joining(File.pathSeparator));
        List<String> all = new ArrayList<>(List.of("-cp", classPath, main.getName()));
        all.addAll(List.of(arguments));
        ServiceProcess process = new ServiceProcess(all, Map.of());
        cleanUp.push(process::close);
        return process;
    }

    /** Starts a service with no handlers in this JVM, to submit runs with. */
    Workflows client() {
        var context = new SpringApplicationBuilder(BenchmarkService.class)
                .web(WebApplicationType.NONE)
                .run(settings("benchmark-client").toArray(String[]::new));
        cleanUp.push(context::close);
        return context.getBean(Workflows.class);
    }

    /** As arguments, these win over whatever the shell is set up for. */
    private List<String> settings(String service) {
        List<String> settings = new ArrayList<>(List.of(
                "--wrapper.service.name=" + service,
                "--wrapper.mq.url=" + (brokerProxy == null ? rabbit().url() : rabbit().urlAt(brokerProxy.port())),
                "--spring.main.banner-mode=off",
                "--logging.level.root=warn"));
        if (storageUrl == null) {
            settings.add("--wrapper.storage.url=" + s3().url());
            settings.add("--wrapper.storage.access-key=" + s3().accessKey());
            settings.add("--wrapper.storage.secret-key=" + s3().secretKey());
        } else {
            settings.add("--wrapper.storage.url=" + storageUrl);
        }
        return settings;
    }

    @Override
    public void close() throws IOException {
        cleanUp.forEach(Runnable::run);
        FileSystemUtils.deleteRecursively(folder);
    }
}
