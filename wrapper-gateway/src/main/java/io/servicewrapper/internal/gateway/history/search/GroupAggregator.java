package io.servicewrapper.internal.gateway.history.search;

import io.servicewrapper.internal.cookbook.ReferenceLookup;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.LongNode;
import tools.jackson.databind.node.NullNode;
import tools.jackson.databind.node.ObjectNode;

/** The aggregates of a search, for each group of the rows that it is shown. */
public final class GroupAggregator {
    private static final int MAX_GROUPS = 10_000;
    private static final long MAX_HELD_BYTES = 16 << 20;

    /** Exact for any amount of money, and quick even for {@code 1e999999999 + 1}. */
    private static final MathContext SUMS = new MathContext(100);

    private final SearchQuery search;
    private final PageCollector ranking;
    private final Map<List<JsonNode>, List<Tally>> groups = new TreeMap<>(
            (a, b) -> Arrays.compare(a.toArray(JsonNode[]::new), b.toArray(JsonNode[]::new), PageCollector::compare));
    private long heldBytes;

    public GroupAggregator(SearchQuery search) {
        this.search = search;
        this.ranking = new PageCollector(search, search.groupBy().size(), false);
        if (search.groupBy().isEmpty()) {
            group(List.of());
        }
    }

    public void add(ReferenceLookup row) {
        group(search.groupBy().stream().map(path -> Json.orNull(row.find(path))).toList())
                .forEach(tally -> tally.add(row));
        if (groups.size() > MAX_GROUPS || heldBytes > MAX_HELD_BYTES) {
            throw ErrorCode.INVALID_INPUT.exception("The search has more than " + MAX_GROUPS + " groups, or more than "
                    + (MAX_HELD_BYTES >> 20) + " MiB of values in them. Narrow it, or group by another field");
        }
    }

    public JsonNode reply() {
        groups.forEach((key, tallies) -> {
            ObjectNode row = Json.object();
            for (int i = 0; i < key.size(); i++) {
                row.set(search.groupBy().get(i).text(), key.get(i));
            }
            tallies.forEach(tally -> row.set(tally.aggregate.name(), tally.result()));
            ranking.offer(
                    search.order().stream()
                            .map(order -> row.path(order.field().text()))
                            .toList(),
                    key,
                    row);
        });
        return ranking.reply("groups");
    }

    private List<Tally> group(List<JsonNode> key) {
        return groups.computeIfAbsent(key, unused -> {
            key.forEach(value -> heldBytes += JsonSizeEstimator.of(value, MAX_HELD_BYTES));
            return search.aggregates().stream()
                    .map(aggregate -> new Tally(aggregate))
                    .toList();
        });
    }

    private final class Tally {
        private final SearchQuery.Aggregate aggregate;
        private long count;
        private BigDecimal sum = BigDecimal.ZERO;
        private JsonNode extreme = NullNode.getInstance();

        Tally(SearchQuery.Aggregate aggregate) {
            this.aggregate = aggregate;
        }

        void add(ReferenceLookup row) {
            JsonNode value = aggregate.field() == null ? BooleanNode.TRUE : row.find(aggregate.field());
            switch (aggregate.kind()) {
                case COUNT -> count += Json.absent(value) ? 0 : 1;
                case SUM, AVG -> {
                    if (value.isNumber()) {
                        count++;
                        sum = inRange(() -> sum.add(value.decimalValue(), SUMS));
                    }
                }
                case MIN, MAX -> {
                    if ((value.isNumber() || value.isString()) && beats(value)) {
                        heldBytes += JsonSizeEstimator.of(value, MAX_HELD_BYTES)
                                - JsonSizeEstimator.of(extreme, MAX_HELD_BYTES);
                        extreme = value;
                    }
                }
            }
        }

        /** Texts count only where there is no number, so that a stray "n/a" is never the largest total. */
        private boolean beats(JsonNode value) {
            if (extreme.isNull() || extreme.isNumber() != value.isNumber()) {
                return extreme.isNull() || value.isNumber();
            }
            int order = PageCollector.compare(value, extreme);
            return aggregate.kind() == SearchQuery.Kind.MIN ? order < 0 : order > 0;
        }

        JsonNode result() {
            return switch (aggregate.kind()) {
                case COUNT -> LongNode.valueOf(count);
                case SUM -> DecimalNode.valueOf(sum);
                case AVG ->
                    count == 0
                            ? NullNode.getInstance()
                            : DecimalNode.valueOf(
                                    inRange(() -> sum.divide(BigDecimal.valueOf(count), MathContext.DECIMAL128)));
                case MIN, MAX -> extreme;
            };
        }

        private BigDecimal inRange(Supplier<BigDecimal> arithmetic) {
            try {
                return arithmetic.get();
            } catch (ArithmeticException e) {
                throw ErrorCode.INVALID_INPUT.exception(
                        "The numbers of " + aggregate.name() + " are out of range. Leave them out with a condition");
            }
        }
    }
}
