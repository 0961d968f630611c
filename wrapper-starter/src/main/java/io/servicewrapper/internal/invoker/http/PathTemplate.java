package io.servicewrapper.internal.invoker.http;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** An {@code endpoint}, in which {@code {id}} and {@code :id} stand for input fields. */
public final class PathTemplate {
    private static final Pattern VARIABLE = Pattern.compile("\\{([^{}/]+)}|(?<=/):([\\p{L}_][\\p{L}\\p{N}_-]*)");

    private final String text;
    private final List<String> fields;
    private final List<String> pathFields;
    private final List<String> queryFields;

    public PathTemplate(String endpoint) {
        text = endpoint.startsWith("/") ? endpoint : "/" + endpoint;
        String[] parts = text.split("\\?", 2);
        fields = fieldsIn(text);
        pathFields = fieldsIn(parts[0]);
        queryFields = parts.length < 2 ? List.of() : fieldsIn(parts[1]);
    }

    private static List<String> fieldsIn(String template) {
        return VARIABLE.matcher(template)
                .results()
                .map(PathTemplate::field)
                .distinct()
                .toList();
    }

    /** The path as Spring MVC writes it, without any query. */
    public String route() {
        return replace(text.split("\\?", 2)[0], field -> "{" + field + "}");
    }

    List<String> fields() {
        return fields;
    }

    boolean inQuery(String field) {
        return queryFields.contains(field);
    }

    /** Each field of the input that cannot stand in a path. The place is what messages call this one. */
    List<DocumentFault> check(JsonNode input, String place) {
        List<DocumentFault> faults = new ArrayList<>();
        for (String field : fields) {
            JsonNode value = input.path(field);

            if (Json.absent(value)) {
                faults.add(new DocumentFault(field, "is required for " + place));
            } else if (value.isPojo()) {
                faults.add(new DocumentFault(field, "is a file, but " + place + " needs text or a number"));
            } else if (value.isContainer()) {
                faults.add(new DocumentFault(
                        field, "is " + Json.kind(value) + ", but " + place + " needs text or a number"));
            } else if (pathFields.contains(field) && Set.of("", ".", "..").contains(Json.text(value))) {
                faults.add(new DocumentFault(field, "must not be empty, \".\" or \"..\", since it stands in " + place));
            }
        }
        return faults;
    }

    /** The path, and the query if there is one, for an input that has passed {@link #check}. */
    String fill(JsonNode input) {
        return replace(text, field -> PercentEncoding.component(Json.text(input.path(field))));
    }

    /** Leaves out the query, which may hold a key. */
    @Override
    public String toString() {
        return route();
    }

    private static String replace(String template, UnaryOperator<String> value) {
        return VARIABLE.matcher(template).replaceAll(match -> Matcher.quoteReplacement(value.apply(field(match))));
    }

    private static String field(MatchResult match) {
        return requireNonNullElse(match.group(1), match.group(2));
    }
}
