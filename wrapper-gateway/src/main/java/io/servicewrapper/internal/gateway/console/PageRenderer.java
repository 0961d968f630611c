package io.servicewrapper.internal.gateway.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.gateway.auth.ConsoleUser;
import jakarta.servlet.http.Cookie;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.core.io.ClassPathResource;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.MediaTypeFactory;
import org.springframework.util.DigestUtils;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;
import org.thymeleaf.context.Context;
import org.thymeleaf.context.IExpressionContext;
import org.thymeleaf.linkbuilder.StandardLinkBuilder;
import org.thymeleaf.spring6.SpringTemplateEngine;
import org.thymeleaf.templateresolver.ClassLoaderTemplateResolver;

/** Renders templates and serves assets. Its engine is no bean, so the application's own views stay as they are. */
final class PageRenderer {
    private static final String FOLDER = "io/servicewrapper/internal/gateway/console/";
    private static final String BASE = "base";
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
            + " connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'";
    static final List<String> ASSETS =
            List.of("console.css", "run.css", "console.js", "live.js", "editor.js", "start.js", "icon.svg");

    private final SpringTemplateEngine engine = new SpringTemplateEngine();

    PageRenderer() {
        ClassLoaderTemplateResolver templates = new ClassLoaderTemplateResolver(PageRenderer.class.getClassLoader());
        templates.setPrefix(FOLDER);
        templates.setSuffix(".html");
        templates.setCharacterEncoding(UTF_8.name());
        engine.setTemplateResolver(templates);
        engine.setLinkBuilder(new StandardLinkBuilder() {
            @Override
            protected String computeContextPath(
                    IExpressionContext context, String base, Map<String, Object> parameters) {
                return (String) context.getVariable(BASE);
            }
        });
    }

    ServerResponse render(ServerRequest request, int status, String template, Map<String, ?> model) {
        Context context = new Context(Locale.ENGLISH);
        model.forEach(context::setVariable);
        // The context path, and the servlet's path if it has one.
        context.setVariable(BASE, request.requestPath().contextPath().value());
        context.setVariable("words", DisplayFormat.INSTANCE);
        Cookie theme = request.cookies().getFirst("wrapper-theme");
        context.setVariable("theme", theme == null ? null : theme.getValue());
        context.setVariable("visitor", ConsoleUser.of(request));
        context.setVariable("query", request.params().toSingleValueMap());
        return ServerResponse.status(status)
                .cacheControl(CacheControl.noStore())
                .headers(PageRenderer::secure)
                .build(body(
                        new MediaType(MediaType.TEXT_HTML, UTF_8),
                        engine.process(template, context).getBytes(UTF_8)));
    }

    static HandlerFunction<ServerResponse> asset(String name) {
        byte[] bytes;
        try {
            bytes = new ClassPathResource(FOLDER + "assets/" + name, PageRenderer.class.getClassLoader())
                    .getContentAsByteArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        String tag = DigestUtils.md5DigestAsHex(bytes);
        MediaType type = new MediaType(MediaTypeFactory.getMediaType(name).orElseThrow(), UTF_8);
        return request -> ServerResponse.ok()
                .eTag(tag)
                .cacheControl(CacheControl.noCache())
                .headers(PageRenderer::secure)
                .build(body(type, bytes));
    }

    /** Writes the bytes directly, since the application may have configured any message converters. */
    static ServerResponse.HeadersBuilder.WriteFunction body(MediaType type, byte[] bytes) {
        return (request, response) -> {
            response.setContentType(type.toString());
            response.getOutputStream().write(bytes);
            return null;
        };
    }

    private static void secure(HttpHeaders headers) {
        headers.set("Content-Security-Policy", POLICY);
        headers.set("X-Content-Type-Options", "nosniff");
        headers.set("Referrer-Policy", "same-origin");
    }
}
