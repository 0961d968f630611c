package io.servicewrapper.internal.invoker.external;

import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.http.ExternalApiClient;
import io.servicewrapper.internal.invoker.http.FileFields;
import io.servicewrapper.internal.invoker.http.HttpSender;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.operation.contract.TextCoercion;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.ObjectNode;

/** {@code rest}: one HTTP request. */
public final class RestKind implements ExternalKind {

    private final HttpSender sender;
    private final RunLimits limits;

    public RestKind(HttpSender sender, RunLimits limits) {
        this.sender = sender;
        this.limits = limits;
    }

    @Override
    public String type() {
        return "rest";
    }

    @Override
    public OperationInvoker invoker(ExternalSpec spec) {
        spec.keys("type", "endpoint", "method", "headers", "mapping");
        EndpointAddress address = EndpointAddress.read(spec, "endpoint", "http");
        String method = spec.choice("method", Contract.METHODS, spec.contract().method());
        if (spec.has("method")) {
            spec.stateMethod(method);
        }
        ExternalApiClient api =
                new ExternalApiClient(sender, limits, spec.secrets()::mask, method, address.origin(), address.target());
        HeaderTemplate headers = new HeaderTemplate(spec, "headers");
        if (!headers.constant("Content-Type").map(ExternalApiClient::writes).orElse(true)) {
            spec.fault(
                    "headers", "Content-Type must be JSON, application/x-www-form-urlencoded or multipart/form-data.");
        }
        ExternalSpec mapping = JsonMapping.section(spec);
        Function<JsonNode, Parts> split = splitter(spec, mapping, api, headers);
        JsonMapping output = JsonMapping.output(mapping, "output");
        String fileField = FileFields.single(spec.contract().output().outline()).orElse(null);
        boolean takesText = !spec.contract().declaresOutput();
        boolean form = !mapping.has("input")
                && FileFields.anyIn(spec.contract().input().outline());
        return (input, call) -> {
            Parts parts = split.apply(input);
            ExternalApiClient.Reply reply = api.call(
                    new ExternalApiClient.Message(parts.path(), parts.payload(), headers.of(input, call), form),
                    call,
                    spec.describe(call),
                    fileField,
                    takesText);
            JsonNode mapped = output.apply((path, target) -> read(reply, path, target));
            boolean isFile = fileField != null && reply.body().path(fileField).isPojo();
            return isFile ? Json.shallowCopy(mapped).setAll((ObjectNode) reply.body()) : mapped;
        };
    }

    /** An input as the values of the path, and the body or the query. */
    private record Parts(JsonNode path, JsonNode payload) {}

    private static Function<JsonNode, Parts> splitter(
            ExternalSpec spec, ExternalSpec mapping, ExternalApiClient api, HeaderTemplate headers) {
        Set<String> declared = spec.contract().input().outline().names();
        List<String> mapped =
                api.pathFields().stream().filter(mapping.written("input")::has).toList();
        for (String field : api.pathFields()) {
            if (!mapped.contains(field) && !declared.isEmpty()) {
                JsonPathParser.checkDeclared(spec, "endpoint", "{" + field + "}", List.of(field));
            }
        }
        if (!mapping.has("input")) {
            List<String> used = Stream.concat(api.pathFields().stream(), headers.fields().stream())
                    .toList();
            return input -> new Parts(input, without(input, used));
        }
        JsonMapping toPayload = JsonMapping.input(mapping, "input", api::inQuery);
        // A declared field reaches the path by itself, so a mapping that names it wants it in the body too.
        List<String> pathOnly = mapped.stream()
                .filter(field -> !api.hasBody() || !declared.contains(field))
                .toList();
        return input -> {
            JsonNode payload = toPayload.apply(input);
            ObjectNode path = Json.shallowCopy(input);
            mapped.forEach(field -> path.set(field, payload.path(field)));
            return new Parts(path, without(payload, pathOnly));
        };
    }

    private static JsonNode without(JsonNode value, List<String> fields) {
        return fields.isEmpty() || !value.isObject()
                ? value
                : Json.shallowCopy(value).remove(fields);
    }

    /** The body, else a header, else the status. */
    private static JsonNode read(ExternalApiClient.Reply reply, Reference path, SchemaOutline target) {
        JsonNode inBody = JsonPathParser.read(reply.body(), path);
        if (!inBody.isMissingNode() || path.segments().size() != 1) {
            return inBody;
        }
        List<String> values = reply.headers().values(path.root());
        if (!values.isEmpty()) {
            return TextCoercion.field(
                    target, target.types().contains("array") ? values : List.of(String.join(", ", values)));
        }
        if (!path.root().equals("status")) {
            return inBody;
        }
        return target.types().isEmpty()
                ? IntNode.valueOf(reply.status())
                : TextCoercion.field(target, List.of(Integer.toString(reply.status())));
    }
}
