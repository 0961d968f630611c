package io.servicewrapper.internal.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.FileTextDecoder;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.SetupException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import tools.jackson.databind.JsonNode;

/** Loads a cookbook in JSON or YAML. Each way in has a method, since they take different sources and fail differently. */
public final class CookbookLoader {

    private static final Pattern JSON_START = Pattern.compile("[\\s\\uFEFF]*+[{\\[/]");
    private static final String CLASSPATH = "classpath:";
    private static final String TEXT = "The cookbook's text";
    private static final String MESSAGE = "The message";

    private CookbookLoader() {}

    /**
     * For the {@code Workflows} bean: the document in a file, and any other value as it is. Text never names a file,
     * since it may come from a caller.
     *
     * @throws FailureException if the file cannot be read, or the text is plainly no JSON
     */
    public static Object fromApplication(Object source) {
        if (source instanceof CharSequence text && !JSON_START.matcher(text).lookingAt()) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(TEXT + " is no JSON object. For a file in JSON or YAML,"
                    + " pass a Path or a Resource, such as new ClassPathResource(\"flows/order.yaml\")");
        }
        if (source instanceof Path path) {
            return fromApplication(new FileSystemResource(path));
        }
        if (source instanceof File file) {
            return fromApplication(new FileSystemResource(file));
        }
        if (!(source instanceof Resource resource)) {
            return source;
        }
        try {
            return read(resource);
        } catch (IOException e) {
            throw ErrorCode.MALFORMED_MESSAGE.exception("The cookbook in " + resource.getDescription()
                    + (resource.exists() ? " cannot be read" : " does not exist"));
        } catch (SetupException e) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(String.join(" ", e.problems()));
        }
    }

    /**
     * For the test kit, where text may also be YAML or a {@code classpath:} location.
     *
     * @throws IllegalArgumentException if the cookbook cannot be read
     */
    public static Object fromTest(Object source) {
        try {
            if (source instanceof Path file) {
                return DocumentReader.read(file.toString());
            }
            if (source instanceof String text) {
                return text.startsWith(CLASSPATH)
                        ? read(new ClassPathResource(text.substring(CLASSPATH.length())))
                        : read(text);
            }
            return source instanceof Resource resource ? read(resource) : source;
        } catch (IOException e) {
            throw new IllegalArgumentException("The cookbook cannot be read: " + e.getMessage(), e);
        } catch (SetupException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /**
     * For a file that a command names.
     *
     * @throws SetupException with problems that begin {@code file:line:}, which editors turn into links
     */
    public static JsonNode fromCommand(String file, byte[] bytes) {
        try {
            return DocumentReader.read(file, bytes);
        } catch (SetupException e) {
            throw new SetupException(e.problems().stream()
                    .map(problem -> problem.replaceFirst("^(" + Pattern.quote(file) + "), line (\\d+)[,:]", "$1:$2:"))
                    .toList());
        }
    }

    /**
     * For a request body that is not valid JSON. It gives nothing if the body is blank or was meant as JSON.
     *
     * @throws FailureException if the body is not valid YAML either
     */
    public static Optional<JsonNode> fromYamlRequest(byte[] body) {
        try {
            String text = FileTextDecoder.decode(MESSAGE, body).strip();
            return text.isEmpty() || text.startsWith("{") || text.startsWith("[")
                    ? Optional.empty()
                    : Optional.of(DocumentReader.yaml(MESSAGE, text));
        } catch (SetupException e) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(String.valueOf(e.getMessage()));
        }
    }

    private static JsonNode read(Resource file) throws IOException {
        return DocumentReader.read(
                requireNonNullElse(file.getFilename(), file.getDescription()), file.getContentAsByteArray());
    }

    private static JsonNode read(String text) {
        boolean json = Stream.of("{", "//", "/*").anyMatch(text.stripLeading()::startsWith);
        JsonNode document = json ? JsonFileReader.read(TEXT, text.getBytes(UTF_8)) : DocumentReader.yaml(TEXT, text);
        if (!document.isObject()) {
            throw new IllegalArgumentException(TEXT
                    + " is no JSON or YAML object. To name a file, pass a Path, or start the text with " + CLASSPATH);
        }
        return document;
    }
}
