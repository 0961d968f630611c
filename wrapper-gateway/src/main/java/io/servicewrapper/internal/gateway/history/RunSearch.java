package io.servicewrapper.internal.gateway.history;

import io.servicewrapper.internal.cookbook.ComparisonOperator;
import io.servicewrapper.internal.gateway.error.GatewayErrors;
import io.servicewrapper.internal.gateway.history.search.GroupAggregator;
import io.servicewrapper.internal.gateway.history.search.PageCollector;
import io.servicewrapper.internal.gateway.history.search.RowCondition;
import io.servicewrapper.internal.gateway.history.search.SearchQuery;
import io.servicewrapper.internal.support.Timestamps;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** One search: the store's indexes narrow the runs, and the condition then decides each one. */
final class RunSearch {
    private static final int CHUNK = 250;

    private final RunStore store;
    private final SearchQuery search;
    private final Duration timeout;
    private final long began = System.nanoTime();

    RunSearch(RunStore store, JsonNode request, Duration timeout) {
        this.store = store;
        this.search = SearchQuery.read(request, RunFields.KNOWN);
        this.timeout = timeout;
    }

    JsonNode reply() {
        if (!search.aggregates().isEmpty()) {
            GroupAggregator groups = new GroupAggregator(search);
            scan(null, (run, fields) -> {
                groups.add(fields);
                return true;
            });
            return groups.reply();
        }
        return search.order().isEmpty() ? newestFirst() : ordered();
    }

    private JsonNode newestFirst() {
        List<StoredRun> found = new ArrayList<>();
        scan(RunListPosition.ofCursor(search.cursor()), (run, fields) -> {
            found.add(run.withDocument(null));
            return found.size() <= search.limit();
        });
        return RunPage.of(found, search.limit()).toJson();
    }

    private JsonNode ordered() {
        PageCollector ranking = new PageCollector(search, 2, true);
        scan(null, (run, fields) -> {
            ranking.offer(
                    search.order().stream()
                            .map(order -> fields.find(order.field()))
                            .toList(),
                    run.position().values(),
                    fields.summary());
            return true;
        });
        return ranking.reply("items");
    }

    /** Shows the visitor each run that matches, newest first, while it asks for more. */
    private void scan(@Nullable RunListPosition start, BiPredicate<StoredRun, RunFields> visitor) {
        RunFilter filter = filter();
        boolean records = search.paths().stream().anyMatch(RunFields::needsRecord);
        RunListPosition after = start;
        List<StoredRun> chunk;
        do {
            chunk = store.list(filter, after, CHUNK, records);
            for (StoredRun run : chunk) {
                checkTime();
                RunFields fields = new RunFields(store, run);
                if (search.where().holds(fields) && !visitor.test(run, fields)) {
                    return;
                }
                after = run.position();
            }
        } while (chunk.size() == CHUNK);
    }

    /** A filter that the store can apply. It lets every match through, and may let other runs through too. */
    private RunFilter filter() {
        RowCondition where = search.where();
        return new RunFilter(
                equalText("status").flatMap(RunStatus::ofSpelling).orElse(null),
                equalText("service").orElse(null),
                where.required("tenant_id", ComparisonOperator.EQUALS)
                        .filter(id -> id.isString() || id.isIntegralNumber())
                        .map(RunFilter::tenantText)
                        .orElse(null),
                equalText("error_code").orElse(null),
                where.required("started_at", ComparisonOperator.AFTER)
                        .flatMap(Timestamps::parse)
                        .orElse(null),
                where.required("started_at", ComparisonOperator.BEFORE)
                        .flatMap(Timestamps::parse)
                        .orElse(null));
    }

    private Optional<String> equalText(String field) {
        return search.where().required(field, ComparisonOperator.EQUALS).flatMap(JsonNode::stringValueOpt);
    }

    private void checkTime() {
        if (System.nanoTime() - began > timeout.toNanos()) {
            throw GatewayErrors.of(
                    400,
                    "SEARCH_TOO_BROAD",
                    "The search took longer than " + timeout.toMillis()
                            + " ms, the limit set by wrapper.gateway.history.search-timeout. Narrow it with equals on"
                            + " status, service, tenant_id or error_code, or with after or before on started_at");
        }
    }
}
