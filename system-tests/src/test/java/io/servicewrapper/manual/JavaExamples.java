package io.servicewrapper.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.OperationInterceptor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ReflectionUtils;

/** Compiles the manual's Java. An example may be a file, a class, a few members or a few statements. */
final class JavaExamples {

    private static final Pattern PACKAGE = Pattern.compile("^package ([\\w.]+);");
    private static final Pattern CLASS = Pattern.compile("(?m)^(?:public )?class (\\w+)");
    private static final Pattern HANDLER = Pattern.compile("@OperationHandler\\(\\s*(?:value = )?\"([^\"]+)\"");
    private static final String IMPORTS = Stream.of(
                    "static org.assertj.core.api.Assertions",
                    "static io.servicewrapper.StepBuilder",
                    "io.servicewrapper",
                    "io.servicewrapper.test",
                    "java.io",
                    "java.math",
                    "java.nio.file",
                    "java.time",
                    "java.util",
                    "java.util.concurrent",
                    "java.util.zip",
                    "org.junit.jupiter.api",
                    "org.slf4j",
                    "org.springframework.beans.factory.annotation",
                    "org.springframework.context.annotation",
                    "org.springframework.jdbc.core",
                    "org.springframework.stereotype",
                    "org.springframework.transaction.annotation",
                    "tools.jackson.databind")
            .map(name -> "import " + name + ".*; ")
            .collect(Collectors.joining());

    private final List<ManualExample> examples = ManualExample.of(ManualExample.Kind.JAVA);

    /** The name under which a page's handler is served, since two pages may use one name. */
    Optional<String> handlerOf(String page, String operation) {
        return examples.stream()
                .filter(example -> example.page().equals(page))
                .flatMap(example -> HANDLER.matcher(example.text()).results())
                .filter(match -> match.group(1).equals(operation))
                .map(match -> prefix(page) + operation)
                .findFirst();
    }

    /** Gives the objects that have handlers, and the interceptors, by bean name. */
    Map<String, Object> compile(Path folder) throws IOException, ClassNotFoundException {
        Path classes = Files.createDirectories(folder.resolve("classes"));
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-parameters", "-encoding", "UTF-8"));
        arguments.addAll(List.of("-d", classes.toString(), "-cp", System.getProperty("java.class.path")));
        for (ManualExample example : examples) {
            Path own = Files.createDirectories(folder.resolve(example.page() + "-" + example.line()));
            arguments.add(Files.writeString(own.resolve(className(example) + ".java"), source(example))
                    .toString());
        }
        var errors = new ByteArrayOutputStream();
        int result = ToolProvider.getSystemJavaCompiler().run(null, errors, errors, arguments.toArray(String[]::new));
        assertThat(result).as(errors.toString(UTF_8)).isZero();

        var loader = new URLClassLoader(
                new URL[] {classes.toUri().toURL()}, getClass().getClassLoader());
        Map<String, Object> beans = new LinkedHashMap<>();
        for (ManualExample example : examples) {
            Class<?> type = loader.loadClass(packageName(example) + "." + className(example));
            for (Method method : type.getDeclaredMethods()) {
                if (method.isAnnotationPresent(OperationHandler.class)) {
                    beans.computeIfAbsent(type.getName(), name -> BeanUtils.instantiateClass(type));
                } else if (method.getReturnType() == OperationInterceptor.class) {
                    ReflectionUtils.makeAccessible(method);
                    beans.put(method.getName(), ReflectionUtils.invokeMethod(method, BeanUtils.instantiateClass(type)));
                }
            }
        }
        return beans;
    }

    /** What is added stands on the first line, so that the compiler's line numbers are the block's. */
    private static String source(ManualExample example) {
        String text = HANDLER.matcher(example.text())
                .replaceAll("@OperationHandler(value = \"" + prefix(example.page()) + "$1\"");
        if (PACKAGE.matcher(text).find()) {
            return text;
        }
        String head = "package " + packageName(example) + "; " + IMPORTS;
        if (CLASS.matcher(text).find()) {
            return head + text;
        }
        return text.startsWith("@") || text.startsWith("record ")
                ? head + "class Snippet { " + text + "}"
                : head + "class Snippet { void run(Workflows workflows, Scenario scenario, Object cookbook) { " + text
                        + "} }";
    }

    private static String packageName(ManualExample example) {
        Matcher declared = PACKAGE.matcher(example.text());
        return declared.find() ? declared.group(1) : example.toString().replaceAll("\\W", "_");
    }

    private static String className(ManualExample example) {
        Matcher declared = CLASS.matcher(example.text());
        return declared.find() ? declared.group(1) : "Snippet";
    }

    private static String prefix(String page) {
        return page.replace(".md", "-");
    }
}
