package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.Content;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import okhttp3.Headers;
import okhttp3.MediaType;
import okhttp3.MultipartBody;
import okhttp3.RequestBody;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.POJONode;

/** Writes an input that holds files as {@code multipart/form-data}. */
final class MultipartBodyWriter {

    private MultipartBodyWriter() {}

    /** The files come last, so that a service that streams them already knows the other fields. */
    static RequestBody of(JsonNode input) {
        List<MultipartBody.Part> parts = new ArrayList<>();
        List<MultipartBody.Part> files = new ArrayList<>();
        for (Map.Entry<String, JsonNode> field : input.properties()) {
            String name = field.getKey();
            JsonNode rest = withoutFiles(name, field.getValue(), files);
            Iterable<JsonNode> values = rest.isArray() ? rest : List.of(rest);
            for (JsonNode value : values) {
                if (!value.isNull()) {
                    byte[] text = Json.text(value).getBytes(UTF_8);
                    parts.add(part(
                            name, null, RequestBody.create(text, value.isContainer() ? RequestPayloads.JSON : null)));
                }
            }
        }
        parts.addAll(files);
        if (parts.isEmpty()) {
            // OkHttp builds no form without a part. This is what a browser sends for one.
            return RequestBody.create(
                    "--empty--\r\n".getBytes(UTF_8), MediaType.get("multipart/form-data; boundary=empty"));
        }
        MultipartBody.Builder form = new MultipartBody.Builder().setType(MultipartBody.FORM);
        parts.forEach(form::addPart);
        return form.build();
    }

    /** Moves each file into a part named by its path, and leaves null in its place. */
    private static JsonNode withoutFiles(String path, JsonNode value, List<MultipartBody.Part> files) {
        if (value instanceof POJONode node && node.getPojo() instanceof Content file) {
            // Without a name, servers take a part for a text field.
            String filename = file.filename().filter(name -> !name.isEmpty()).orElse("content");
            files.add(part(path, filename, new FileRequestBody(file)));
            return NullNode.getInstance();
        }
        if (value.isArray()) {
            ArrayNode items = Json.array();
            for (JsonNode item : value) {
                items.add(withoutFiles(item.isPojo() ? path : path + "[" + items.size() + "]", item, files));
            }
            return items;
        }
        return JsonTreeRewriter.map(value, (name, child) -> withoutFiles(path + "." + name, child, files));
    }

    private static MultipartBody.Part part(String field, @Nullable String filename, RequestBody body) {
        Headers headers = new Headers.Builder()
                .addUnsafeNonAscii("Content-Disposition", FileHeaders.formData(field, filename))
                .build();
        return MultipartBody.Part.create(headers, body);
    }
}
