package io.servicewrapper.internal.invoker.external;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.run.SecretRedactor;
import io.servicewrapper.internal.support.Json;
import java.net.URLEncoder;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** The secrets of one operation. They are added at start-up, and only read after it. */
public final class OperationSecrets {

    private final Set<String> forms = new LinkedHashSet<>();
    private SecretRedactor redactor = new SecretRedactor(List.of());

    /** Remembers the secret in each form that a server is likely to echo. */
    public void add(String secret) {
        String whole = secret.strip();
        // A server may quote only the "abc" of "Bearer abc".
        for (String form : List.of(whole, whole.substring(whole.lastIndexOf(' ') + 1))) {
            String encoded = URLEncoder.encode(form, UTF_8);
            forms.addAll(List.of(form, encoded, encoded.replace("+", "%20"), form.replace("/", "\\/")));
        }
        redactor = new SecretRedactor(forms.stream()
                .filter(form -> !form.isEmpty())
                .<JsonNode>map(form -> Json.object().put("value", form))
                .toList());
    }

    /** The value with every secret masked. Use it on text that is about to be cut short. */
    public JsonNode mask(JsonNode value) {
        return forms.isEmpty() ? value : redactor.redact(value);
    }

    /** The text with every secret masked. */
    public String mask(String text) {
        return mask(StringNode.valueOf(text)).stringValue();
    }

    OperationInvoker guard(OperationInvoker invoker) {
        if (forms.isEmpty()) {
            return invoker;
        }
        return (input, call) -> {
            try {
                return invoker.invoke(input, call);
            } catch (FailureException e) {
                throw e.withFailure(redactor.redact(e.failure()));
            } catch (Exception e) {
                String masked = mask(e.toString());
                if (masked.equals(e.toString())) {
                    throw e;
                }
                throw ErrorCode.HANDLER_ERROR.exception("Uncaught exception in an external operation: " + masked);
            }
        };
    }
}
