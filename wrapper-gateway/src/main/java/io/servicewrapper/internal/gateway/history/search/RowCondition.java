package io.servicewrapper.internal.gateway.history.search;

import io.servicewrapper.internal.cookbook.ComparisonOperator;
import io.servicewrapper.internal.cookbook.Condition;
import io.servicewrapper.internal.cookbook.JsonReferenceLookup;
import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.ReferenceLookup;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.IntNode;
import tools.jackson.databind.node.StringNode;

/** A cookbook's condition, tested on many rows. A row whose value cannot be compared does not match. */
public record RowCondition(Condition condition) {
    private static final JsonNode TEXT = StringNode.valueOf("2026-01-31T09:00:00Z");
    private static final JsonNode NUMBER = IntNode.valueOf(Integer.MAX_VALUE);

    public boolean holds(ReferenceLookup row) {
        return holds(condition, row);
    }

    /** The literal with which the condition compares this field, if no row can match without that comparison. */
    public Optional<JsonNode> required(String field, ComparisonOperator operator) {
        return comparisons(condition, true)
                .filter(each -> each.operator() == operator
                        && each.field() instanceof JsonTemplate.Whole whole
                        && whole.reference().segments().equals(List.of(field)))
                .flatMap(each -> each.value() instanceof JsonTemplate.Literal literal
                        ? Stream.of(literal.value())
                        : Stream.empty())
                .findFirst();
    }

    /** Adds a fault for each comparison that would fail for every value of its field's type. */
    void check(SearchQuery.Fields fields, List<DocumentFault> faults) {
        comparisons(condition, false).forEach(each -> {
            if (each.field() instanceof JsonTemplate.Whole whole && each.value() instanceof JsonTemplate.Literal) {
                String root = whole.reference().root();
                Optional<DocumentFault> asText = fault(each, fields.numbers().contains(root) ? NUMBER : TEXT);
                Optional<DocumentFault> asNumber = fault(each, fields.texts().contains(root) ? TEXT : NUMBER);
                asText.filter(unused -> asNumber.isPresent()).ifPresent(faults::add);
            }
        });
    }

    private static Optional<DocumentFault> fault(Condition.Comparison comparison, JsonNode sample) {
        try {
            comparison.holds((JsonReferenceLookup) reference -> sample);
            return Optional.empty();
        } catch (FailureException e) {
            return Optional.of(new DocumentFault(
                    comparison.path(),
                    e.failure().details().get(0).path("message").asString()));
        }
    }

    private static boolean holds(Condition condition, ReferenceLookup row) {
        if (condition instanceof Condition.Combined combined) {
            return combined.all()
                    ? combined.parts().stream().allMatch(part -> holds(part, row))
                    : combined.parts().stream().anyMatch(part -> holds(part, row));
        }
        if (condition instanceof Condition.Not not) {
            return !holds(not.inner(), row);
        }
        try {
            return condition.holds(row);
        } catch (FailureException e) {
            if (e.failure().retryable()) {
                throw e;
            }
            return false;
        }
    }

    private static Stream<Condition.Comparison> comparisons(Condition condition, boolean onlyRequired) {
        if (condition instanceof Condition.Comparison comparison) {
            return Stream.of(comparison);
        }
        if (condition instanceof Condition.Combined combined && (combined.all() || !onlyRequired)) {
            return combined.parts().stream().flatMap(part -> comparisons(part, onlyRequired));
        }
        return condition instanceof Condition.Not not && !onlyRequired
                ? comparisons(not.inner(), false)
                : Stream.empty();
    }
}
