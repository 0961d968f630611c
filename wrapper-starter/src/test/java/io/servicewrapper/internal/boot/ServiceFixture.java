package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.WrapperProperties.Execution;
import io.servicewrapper.internal.boot.settings.WrapperProperties.Mode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.direct.DirectOperationFactory;
import io.servicewrapper.internal.invoker.direct.HandlerScanner;
import io.servicewrapper.internal.invoker.external.ExternalInvokerFactory;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A Spring context with operations, which are assembled before any of the given beans exists. */
final class ServiceFixture implements AutoCloseable {
    private final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    private final Path folder;
    final List<String> warnings = new ArrayList<>();
    JsonMapper mapper = JsonMapper.shared();
    RunLimits limits = RunLimits.DEFAULTS;
    Mode mode;
    String baseUrl;
    boolean hasWebServer = true;

    ServiceFixture(Path folder) {
        this.folder = folder;
    }

    static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }

    OperationRegistry start(String entries, Class<?>... beans) throws IOException {
        Files.writeString(
                folder.resolve("operations.json"),
                json("{'operations': " + entries + "}").toString());
        HandlerScanner handlers = new HandlerScanner(context.getBeanFactory());
        context.registerBean(HandlerScanner.class, () -> handlers);
        context.registerBean(
                OperationRegistry.class,
                () -> new OperationAssembler(
                                handlers,
                                new DirectOperationFactory(handlers, mapper, TestContents.shared()::resolver, limits),
                                contract -> (input, call) -> input,
                                new ExternalInvokerFactory(Stream::empty, context.getEnvironment()),
                                new Execution(mode, baseUrl, "/health"),
                                hasWebServer)
                        .assemble(
                                "shop",
                                ConfigDirectory.find(folder.toString(), null),
                                RunLimits.DEFAULTS,
                                List.of("audit"),
                                warnings::add));
        Stream.of(beans)
                .forEach(bean -> context.registerBean(bean.getSimpleName().toLowerCase(Locale.ROOT), bean));
        context.refresh();
        return context.getBean(OperationRegistry.class);
    }

    JsonNode call(String operation, JsonNode input) {
        OperationAttempt call = new OperationAttempt(
                "shop",
                "wf-1",
                "c-1",
                "step",
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                1,
                "key",
                Optional.empty(),
                Instant.MAX,
                () -> false,
                true);
        return new OperationPipeline(RunLimits.DEFAULTS, TestContents.shared().fields(), Operation::invoker, null)
                .run(context.getBean(OperationRegistry.class).find(operation).orElseThrow(), input, call);
    }

    String call(String operation, String input) {
        return Json.text(call(operation, json(input))).replace('"', '\'');
    }

    Failure failure(String operation, String input) {
        try {
            throw new AssertionError("No failure, but " + call(operation, input));
        } catch (FailureException e) {
            return e.failure();
        }
    }

    <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    boolean created(String bean) {
        return context.getBeanFactory().containsSingleton(bean);
    }

    @Override
    public void close() {
        context.close();
    }
}
