package io.servicewrapper.internal.assembly;

import io.servicewrapper.internal.direct.DirectOperations;
import io.servicewrapper.internal.direct.Handlers;
import io.servicewrapper.internal.external.ExternalOperations;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.Limits;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.operation.Call;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.operation.Pipeline;
import io.servicewrapper.internal.settings.ConfigDir;
import io.servicewrapper.internal.settings.WrapperProperties.Execution;
import io.servicewrapper.internal.settings.WrapperProperties.Mode;
import io.servicewrapper.internal.storage.TestContents;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A Spring context with operations, which are assembled before any of the given beans exists. */
final class Service implements AutoCloseable {
    private final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
    private final Path folder;
    JsonMapper mapper = JsonMapper.shared();
    Limits limits = Limits.DEFAULTS;
    Mode mode;
    String baseUrl;
    boolean hasWebServer = true;

    Service(Path folder) {
        this.folder = folder;
    }

    static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }

    Operations start(String entries, Class<?>... beans) throws IOException {
        Files.writeString(
                folder.resolve("operations.json"),
                json("{'operations': " + entries + "}").toString());
        Handlers handlers = new Handlers(context.getBeanFactory());
        context.registerBean(Handlers.class, () -> handlers);
        context.registerBean(
                Operations.class,
                () -> new Assembler(
                                handlers,
                                new DirectOperations(handlers, mapper, TestContents.shared()::resolver, limits),
                                contract -> (input, call) -> input,
                                new ExternalOperations(Stream::empty, context.getEnvironment()),
                                new Execution(mode, baseUrl, "/health"),
                                hasWebServer)
                        .assemble("shop", ConfigDir.find(folder.toString(), null), List.of("audit")));
        Stream.of(beans)
                .forEach(bean -> context.registerBean(bean.getSimpleName().toLowerCase(Locale.ROOT), bean));
        context.refresh();
        return context.getBean(Operations.class);
    }

    JsonNode call(String operation, JsonNode input) {
        Call call = new Call(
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
        return new Pipeline(Limits.DEFAULTS, TestContents.shared().fields(), Operation::invoker, null)
                .run(context.getBean(Operations.class).find(operation).orElseThrow(), input, call);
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
