package io.servicewrapper.internal.invoker.http;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.function.UnaryOperator;
import okhttp3.Request;
import okhttp3.RequestBody;
import tools.jackson.databind.JsonNode;

/** HTTP mode: turns an operation's input into a request to the wrapped service, and the reply into its output. */
public final class HttpInvokerFactory {

    private final WrappedService service;
    private final HttpSender sender;
    private final HttpReplyReader replies;

    public HttpInvokerFactory(WrappedService service, HttpSender sender, RunLimits limits) {
        this.service = service;
        this.sender = sender;
        this.replies = new HttpReplyReader(limits, UnaryOperator.identity());
    }

    public OperationInvoker invoker(Contract contract) {
        PathTemplate path = new PathTemplate(
                requireNonNullElse(contract.endpoint(), "/api/" + PercentEncoding.component(contract.name())));
        String pathName = "the path " + path;
        String method = contract.method();
        String fileField = FileFields.single(contract.output().outline()).orElse(null);
        boolean takesText = !contract.declaresOutput();
        boolean takesFiles = FileFields.anyIn(contract.input().outline());
        return (input, call) -> {
            String operation = call.describe(contract.name());
            List<DocumentFault> faults = RequestPayloads.fault(input, method, false)
                    .map(List::of)
                    .orElseGet(() -> path.check(input, pathName));
            if (!faults.isEmpty()) {
                throw ErrorCode.INVALID_INPUT.exception("Invalid input of " + operation, faults);
            }
            BaseUrl base = service.url(operation);
            // Name the template and not the URL, whose values may be sensitive.
            String callee = operation + " (" + method + " " + base + path + ")";
            Request request = request(base, method, path, input, takesFiles, call);
            return sender.send(
                    request, call.deadline(), callee, reply -> replies.output(reply, callee, fileField, takesText));
        };
    }

    private static Request request(
            BaseUrl base, String method, PathTemplate path, JsonNode input, boolean takesFiles, OperationAttempt call) {
        JsonNode rest =
                path.fields().isEmpty() ? input : Json.shallowCopy(input).remove(path.fields());
        String target = path.fill(input);
        Request.Builder request = RequestPayloads.inBody(method)
                ? base.request(target).method(method, body(rest, takesFiles))
                : base.request(RequestPayloads.withQuery(target, rest)).method(method, null);
        IdHeaders.addTo(request, call);
        return request.header("Accept", RequestPayloads.ACCEPT).build();
    }

    private static RequestBody body(JsonNode fields, boolean takesFiles) {
        return (takesFiles && fields.isObject()) || RequestPayloads.holdsFile(fields)
                ? MultipartBodyWriter.of(fields)
                : RequestBody.create(Json.bytes(fields), RequestPayloads.JSON);
    }
}
