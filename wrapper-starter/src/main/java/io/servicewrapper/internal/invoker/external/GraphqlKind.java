package io.servicewrapper.internal.invoker.external;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.http.ExternalApiClient;
import io.servicewrapper.internal.invoker.http.HttpSender;
import io.servicewrapper.internal.invoker.http.RequestPayloads;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** {@code graphql}: one query or mutation over HTTP. Inputs travel as variables, never in the query's text. */
public final class GraphqlKind implements ExternalKind {

    private static final Pattern MUTATION = Pattern.compile("(?m)(?:^|})\\s*mutation\\b");

    private final HttpSender sender;
    private final RunLimits limits;

    public GraphqlKind(HttpSender sender, RunLimits limits) {
        this.sender = sender;
        this.limits = limits;
    }

    @Override
    public String type() {
        return "graphql";
    }

    @Override
    public OperationInvoker invoker(ExternalSpec spec) {
        spec.keys("type", "endpoint", "headers", "query", "variables", "mapping");
        EndpointAddress address = EndpointAddress.read(spec, "endpoint", "http");
        ExternalApiClient api =
                new ExternalApiClient(sender, limits, spec.secrets()::mask, "POST", address.origin(), address.target());
        api.pathFields()
                .forEach(field -> JsonPathParser.checkDeclared(spec, "endpoint", "{" + field + "}", List.of(field)));
        HeaderTemplate headers = new HeaderTemplate(spec, "headers");
        String query = spec.required("query", "Give the text of a query or a mutation.");
        if (MUTATION.matcher(query).find()) {
            spec.impliesMutation();
        }
        JsonMapping variables = JsonMapping.input(spec, "variables");
        ExternalSpec mapping = JsonMapping.section(spec);
        if (mapping.has("input")) {
            mapping.fault("input", "has no use here. Move its entries to \"variables\".");
        }
        JsonMapping output = JsonMapping.output(mapping, "output");
        return (input, call) -> {
            String operation = spec.describe(call);
            JsonNode payload = Json.object().put("query", query).set("variables", variables.apply(input));
            if (RequestPayloads.holdsFile(payload)) {
                throw ErrorCode.INVALID_INPUT.exception("The input of " + operation
                        + " holds a file, which GraphQL cannot send. Declare it as content");
            }
            JsonNode reply = api.call(
                            new ExternalApiClient.Message(input, payload, headers.of(input, call), false),
                            call,
                            operation,
                            null,
                            false)
                    .body();
            refuseErrors(spec.secrets().mask(reply.path("errors")), operation);
            if (!reply.path("data").isObject()) {
                throw ErrorCode.INVALID_OUTPUT.exception("The reply of " + operation
                        + " has neither data nor errors. Check that external.endpoint is a GraphQL server");
            }
            return output.apply(reply);
        };
    }

    private static void refuseErrors(JsonNode errors, String operation) {
        if (Json.absent(errors) || (errors.isContainer() && errors.isEmpty())) {
            return;
        }
        List<JsonNode> details = errors.isArray() ? List.copyOf(errors.values()) : List.of(errors);
        JsonNode first = details.get(0);
        String message = Json.text(first.has("message") ? first.path("message") : first);
        throw new FailureException(ErrorCode.GRAPHQL_ERROR
                .failure("The reply of " + operation + " has errors: " + message)
                .withDetails(details));
    }
}
