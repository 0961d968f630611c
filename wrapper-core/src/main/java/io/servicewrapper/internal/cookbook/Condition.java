package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.List;
import java.util.function.BiConsumer;
import tools.jackson.databind.JsonNode;

/** A test on a run's data. {@code and} and {@code or} stop at the first part that decides. */
public sealed interface Condition {

    /** Decides it. Values that cannot be compared give {@code INVALID_CONDITION}. */
    boolean holds(ReferenceLookup lookup);

    /** Visits each template with its place in the cookbook. */
    void visit(BiConsumer<String, JsonTemplate> visitor);

    static Condition read(JsonNode source, String path, List<DocumentFault> faults) {
        return ConditionParser.parse(new JsonObjectReader(source, path, faults));
    }

    record Combined(boolean all, List<Condition> parts) implements Condition {
        @Override
        public boolean holds(ReferenceLookup lookup) {
            return all
                    ? parts.stream().allMatch(part -> part.holds(lookup))
                    : parts.stream().anyMatch(part -> part.holds(lookup));
        }

        @Override
        public void visit(BiConsumer<String, JsonTemplate> visitor) {
            parts.forEach(part -> part.visit(visitor));
        }
    }

    record Not(Condition inner) implements Condition {
        @Override
        public boolean holds(ReferenceLookup lookup) {
            return !inner.holds(lookup);
        }

        @Override
        public void visit(BiConsumer<String, JsonTemplate> visitor) {
            inner.visit(visitor);
        }
    }

    record Comparison(String path, JsonTemplate field, ComparisonOperator operator, JsonTemplate value)
            implements Condition {
        @Override
        public boolean holds(ReferenceLookup lookup) {
            JsonNode found = field.fill(lookup);
            try {
                return operator.test(
                        operator.readsValues() ? lookup.expand(found) : found, lookup.expand(value.fill(lookup)));
            } catch (IncomparableValuesException e) {
                throw ErrorCode.INVALID_CONDITION.exception(
                        "The condition" + subject() + " cannot be decided",
                        List.of(new DocumentFault(path, e.reason(operator))));
            }
        }

        private String subject() {
            return field instanceof JsonTemplate.Whole whole
                    ? " on " + whole.reference().text()
                    : "";
        }

        @Override
        public void visit(BiConsumer<String, JsonTemplate> visitor) {
            visitor.accept(path + ".field", field);
            visitor.accept(path + ".value", value);
        }
    }
}
