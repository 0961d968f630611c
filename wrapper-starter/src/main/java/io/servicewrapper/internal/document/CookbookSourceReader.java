package io.servicewrapper.internal.document;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.SetupException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;

/** Reads the cookbook files that an application gives to the {@code Workflows} bean. */
public final class CookbookSourceReader {

    private static final Pattern JSON_START = Pattern.compile("[\\s\\uFEFF]*+[{\\[/]");

    private CookbookSourceReader() {}

    /**
     * The document in a file, and any other value as it is. Text never names a file, since it may come from a caller.
     *
     * @throws FailureException if the file cannot be read, or the text is plainly no JSON
     */
    public static Object read(Object source) {
        if (source instanceof CharSequence text && !JSON_START.matcher(text).lookingAt()) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(
                    "The cookbook's text is no JSON object. For a file in JSON or YAML,"
                            + " pass a Path or a Resource, such as new ClassPathResource(\"flows/order.yaml\")");
        }
        if (source instanceof Path path) {
            return document(new FileSystemResource(path));
        }
        if (source instanceof File file) {
            return document(new FileSystemResource(file));
        }
        return source instanceof Resource resource ? document(resource) : source;
    }

    private static Object document(Resource file) {
        try {
            return DocumentReader.read(
                    requireNonNullElse(file.getFilename(), file.getDescription()), file.getContentAsByteArray());
        } catch (IOException e) {
            throw ErrorCode.MALFORMED_MESSAGE.exception("The cookbook in " + file.getDescription()
                    + (file.exists() ? " cannot be read" : " does not exist"));
        } catch (SetupException e) {
            throw ErrorCode.MALFORMED_MESSAGE.exception(String.join(" ", e.problems()));
        }
    }
}
