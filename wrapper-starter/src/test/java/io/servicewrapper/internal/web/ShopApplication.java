package io.servicewrapper.internal.web;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.boot.EndpointConfiguration;
import io.servicewrapper.internal.boot.HttpConfiguration;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.engine.SilentObserver;
import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.operation.contract.ApiDocumentation;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.operation.contract.PayloadSchema;
import io.servicewrapper.internal.support.Json;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.slf4j.MDC;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.servlet.autoconfigure.HttpEncodingAutoConfiguration;
import org.springframework.boot.tomcat.autoconfigure.servlet.TomcatServletWebServerAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.DispatcherServletAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.node.NullNode;

/** A web application with endpoints and HTTP mode, and no broker. */
@Import({EndpointConfiguration.class, HttpConfiguration.class, ShopApplication.OwnController.class})
@EnableConfigurationProperties(WrapperProperties.class)
@ImportAutoConfiguration({
    TomcatServletWebServerAutoConfiguration.class, DispatcherServletAutoConfiguration.class,
    WebMvcAutoConfiguration.class, HttpEncodingAutoConfiguration.class
})
class ShopApplication {
    private static final PayloadSchema ORDER = FieldMapSchemas.of(Json.read("""
            {"id": "integer", "size/v1.2": {"type": "array", "items": "integer"},
             "qty": {"type": "integer", "required": true}, "tag": {"type": "array", "items": "string"}}
            """));

    @RestController
    static class OwnController {
        @GetMapping("/echo")
        String own() {
            return "the application's own";
        }
    }

    static Operation operation(
            String name, String method, String endpoint, Long timeout, PayloadSchema input, OperationInvoker invoker) {
        return new Operation(
                new Contract(
                        name,
                        "",
                        null,
                        endpoint,
                        method,
                        false,
                        null,
                        null,
                        timeout,
                        null,
                        null,
                        List.of(),
                        input,
                        FieldMapSchemas.ANY_VALUE,
                        null,
                        null,
                        ApiDocumentation.NONE),
                invoker,
                true);
    }

    private static Operation post(String name, OperationInvoker invoker) {
        return operation(name, "POST", "/" + name, null, FieldMapSchemas.ANY_OBJECT, invoker);
    }

    @Bean
    OperationRegistry operations() {
        OperationInvoker echo = (input, call) -> input;
        return new OperationRegistry(
                "shop",
                List.of(
                        post("echo", echo),
                        post("private", echo),
                        post(
                                "ids",
                                (input, call) -> Json.object()
                                        .put("workflow", call.workflowId())
                                        .put("key", call.idempotencyKey())
                                        .put("logged", MDC.get("workflow_id") + " " + MDC.get("step_id"))
                                        .set("tenant", call.tenantId().orElse(NullNode.getInstance()))),
                        post(
                                "undone",
                                (input, call) -> Json.object()
                                        .put("key", call.undoneKey().orElse("none"))),
                        post("refuse", (input, call) -> {
                            throw new OperationException(409, "OUT_OF_STOCK", "None left", List.of("sku-1"));
                        }),
                        post("crash", (input, call) -> {
                            throw input.has("code")
                                    ? new OperationException(
                                            500, input.path("code").asString(), "password=hunter2")
                                    : new IllegalStateException("password=hunter2");
                        }),
                        operation("hang", "POST", "/hang", 50L, FieldMapSchemas.ANY_OBJECT, (input, call) -> {
                            new CountDownLatch(1).await();
                            return input;
                        }),
                        operation("get", "GET", "/orders/:id", null, ORDER, echo),
                        operation("put", "PUT", "/orders/{id}", null, ORDER, echo),
                        operation(
                                "latest",
                                "GET",
                                "/orders/latest",
                                null,
                                FieldMapSchemas.ANY_OBJECT,
                                (input, call) -> Json.array()),
                        operation("undeclared", "POST", null, null, FieldMapSchemas.ANY_OBJECT, echo),
                        new Operation(post("remote", echo).contract(), echo, false)));
    }

    @Bean
    Filter guard() {
        return (request, response, chain) -> {
            if (((HttpServletRequest) request).getRequestURI().endsWith("/private")) {
                ((HttpServletResponse) response).setStatus(401);
            } else {
                chain.doFilter(request, response);
            }
        };
    }

    @Bean
    OperationPipeline pipeline() {
        return new OperationPipeline(RunLimits.DEFAULTS, TestContents.shared().fields(), Operation::invoker, null);
    }

    @Bean
    ContentResolver contents() {
        return TestContents.shared().resolver();
    }

    @Bean
    TimeoutWatchdog watchdog() {
        return new TimeoutWatchdog();
    }

    @Bean
    Steps steps() {
        return new Steps();
    }

    static final class Steps extends SilentObserver {
        final List<String> ended = new CopyOnWriteArrayList<>();

        @Override
        public void stepEnded(String operation, ErrorType error, long nanos) {
            ended.add(operation + " " + error);
        }
    }
}
