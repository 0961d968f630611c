package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.document.DocumentReader;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFileReader;
import io.servicewrapper.internal.support.SetupException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The {@code --input} of {@code run} and {@code call}. */
final class InputOption {

    private InputOption() {}

    /** The object that it gives, as JSON or as {@code @} and a file. */
    static ObjectNode read(String argument) {
        JsonNode value = argument.startsWith("@") ? DocumentReader.read(argument.substring(1)) : inline(argument);
        if (value instanceof ObjectNode object) {
            return object;
        }
        throw new SetupException(
                "--input is " + Json.kind(value) + ". Give an object, such as '{\"name\": \"World\"}'.");
    }

    private static JsonNode inline(String argument) {
        if (argument.isBlank() || argument.matches("(?i)[^{]*\\.(json|ya?ml)")) {
            throw new SetupException("--input takes a JSON object, or @ and the name of a file, as in @input.json.");
        }
        return JsonFileReader.read("--input", argument.getBytes(UTF_8));
    }
}
