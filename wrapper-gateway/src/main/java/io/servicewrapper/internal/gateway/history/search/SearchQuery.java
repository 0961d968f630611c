package io.servicewrapper.internal.gateway.history.search;

import io.servicewrapper.internal.cookbook.Reference;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A checked search.
 *
 * @param aggregates empty if it asks for rows, and not for groups
 * @param paths all that it reads of a row
 */
public record SearchQuery(
        RowCondition where,
        List<Order> order,
        int limit,
        @Nullable String cursor,
        List<Reference> groupBy,
        List<Aggregate> aggregates,
        List<Reference> paths) {
    /** The names that a path can begin with, by the type of their values. */
    public record Fields(Set<String> texts, Set<String> numbers, Set<String> others) {}

    public record Order(Reference field, boolean descending) {}

    /** A {@code count} with no field counts rows. */
    public record Aggregate(Kind kind, @Nullable Reference field, String name) {}

    public enum Kind {
        COUNT,
        SUM,
        AVG,
        MIN,
        MAX
    }

    /** Throws a {@code FailureException} with every fault of the request. */
    public static SearchQuery read(JsonNode request, Fields fields) {
        return new SearchQueryReader(fields).read(request);
    }
}
