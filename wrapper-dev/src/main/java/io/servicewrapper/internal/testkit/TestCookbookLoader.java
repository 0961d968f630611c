package io.servicewrapper.internal.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.document.DocumentReader;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import tools.jackson.databind.JsonNode;

/** Reads a cookbook from wherever a test keeps it. */
final class TestCookbookLoader {

    private static final String CLASSPATH = "classpath:";
    private static final String TEXT = "The cookbook's text";

    private TestCookbookLoader() {}

    /** The cookbook in a form that {@code Workflows} takes. */
    static Object read(Object source) {
        try {
            if (source instanceof Path file) {
                return DocumentReader.read(file.toString());
            }
            if (source instanceof Resource resource) {
                return resource(resource);
            }
            if (source instanceof String text) {
                return text.startsWith(CLASSPATH)
                        ? resource(new ClassPathResource(text.substring(CLASSPATH.length())))
                        : text(text);
            }
            return source;
        } catch (SetupException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    private static JsonNode resource(Resource resource) {
        try {
            return DocumentReader.read(
                    requireNonNullElse(resource.getFilename(), resource.getDescription()),
                    resource.getContentAsByteArray());
        } catch (IOException e) {
            throw new IllegalArgumentException("The cookbook cannot be read: " + e.getMessage(), e);
        }
    }

    private static JsonNode text(String text) {
        boolean json = Stream.of("{", "//", "/*").anyMatch(text.stripLeading()::startsWith);
        JsonNode document = json ? JsonFileReader.read(TEXT, text.getBytes(UTF_8)) : DocumentReader.yaml(TEXT, text);
        if (!document.isObject()) {
            throw new IllegalArgumentException(TEXT
                    + " is no JSON or YAML object. To name a file, pass a Path, or start the text with " + CLASSPATH);
        }
        return document;
    }
}
