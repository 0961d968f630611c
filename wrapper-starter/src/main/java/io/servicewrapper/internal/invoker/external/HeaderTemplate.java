package io.servicewrapper.internal.invoker.external;

import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** Headers or metadata. The names are fixed; a value is a constant, whose variables are secrets, or an input's path. */
public final class HeaderTemplate {

    private static final Pattern NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern VALUE = Pattern.compile("[\t -~]*");
    private static final Set<String> FRAMING = Set.of("content-length", "transfer-encoding", "connection", "upgrade");
    private static final Set<String> ROUTING = Set.of("host", "forwarded", "x-forwarded-host");

    private final ExternalSpec spec;
    private final Map<String, String> constants = new LinkedHashMap<>();
    private final Map<String, Reference> inputs = new LinkedHashMap<>();

    /** Reads the object under the key, which may be left out. */
    public HeaderTemplate(ExternalSpec spec, String key) {
        this.spec = spec;
        ExternalSpec headers = spec.child(key);
        Set<String> seen = new HashSet<>();
        for (String name : headers.names()) {
            String lower = name.toLowerCase(Locale.ROOT);
            if (!NAME.matcher(name).matches()) {
                headers.fault(name, "is not a header's name. Use letters, digits and hyphens.");
            } else if (FRAMING.contains(lower)) {
                headers.fault(name, "is set by the client. Remove it.");
            } else if (!seen.add(lower)) {
                headers.fault(name, "is given twice, in different case. Remove one.");
            } else if (!JsonPathParser.isPath(headers.written(name))) {
                constant(headers, name);
            } else if (ROUTING.contains(lower)) {
                headers.fault(name, "would let an input choose the host. Give a constant.");
            } else {
                inputs.put(
                        name,
                        JsonPathParser.intoInput(
                                headers, name, headers.written(name).stringValue()));
            }
        }
    }

    /**
     * The headers of one call. One whose input is absent is left out.
     *
     * @throws FailureException {@code INVALID_INPUT} for a value that a header cannot hold, such as a line break
     */
    public Map<String, String> of(JsonNode input, OperationAttempt call) {
        Map<String, String> headers = new LinkedHashMap<>(constants);
        List<DocumentFault> faults = new ArrayList<>();
        inputs.forEach((name, path) -> {
            JsonNode value = JsonPathParser.read(input, path);
            if (Json.absent(value)) {
                return;
            }
            if (value.isContainer()
                    || value.isPojo()
                    || !VALUE.matcher(Json.text(value)).matches()) {
                faults.add(new DocumentFault(path.text(), "must be one line of ASCII, since it is the header " + name));
            } else {
                headers.put(name, Json.text(value));
            }
        });
        if (!faults.isEmpty()) {
            throw ErrorCode.INVALID_INPUT.exception("Invalid input of " + spec.describe(call), faults);
        }
        return headers;
    }

    /** The value of a header that is a constant. */
    Optional<String> constant(String name) {
        return constants.keySet().stream()
                .filter(name::equalsIgnoreCase)
                .findFirst()
                .map(constants::get);
    }

    /** The input fields that are sent whole as headers. */
    public List<String> fields() {
        return inputs.values().stream()
                .filter(path -> path.segments().size() == 1)
                .map(Reference::root)
                .toList();
    }

    private void constant(ExternalSpec headers, String name) {
        String value = headers.secret(name);
        if (value != null && !VALUE.matcher(value).matches()) {
            headers.fault(name, "holds a line break or a character outside ASCII. Remove or encode it.");
        } else if (value != null) {
            constants.put(name, value.strip());
        }
    }
}
