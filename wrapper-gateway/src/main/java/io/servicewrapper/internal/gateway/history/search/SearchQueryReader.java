package io.servicewrapper.internal.gateway.history.search;

import io.servicewrapper.internal.cookbook.Condition;
import io.servicewrapper.internal.cookbook.JsonTemplate;
import io.servicewrapper.internal.cookbook.Reference;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads a search request, and collects its faults. */
final class SearchQueryReader {
    private static final int DEFAULT_LIMIT = 50;
    private static final int MAX_LIMIT = 1000;
    private static final int MAX_ENTRIES = 16;
    private static final int MAX_DEPTH = 100;
    private static final List<String> FUNCTIONS = List.of("count", "sum", "avg", "min", "max");

    private final SearchQuery.Fields fields;
    private final List<String> names;
    private final List<DocumentFault> faults = new ArrayList<>();
    private final List<Reference> paths = new ArrayList<>();

    SearchQueryReader(SearchQuery.Fields fields) {
        this.fields = fields;
        this.names = Stream.of(fields.texts(), fields.numbers(), fields.others())
                .flatMap(Set::stream)
                .toList();
    }

    SearchQuery read(JsonNode request) {
        if (!request.isObject() || Json.deeperThan(request, MAX_DEPTH)) {
            throw ErrorCode.INVALID_INPUT.exception(
                    "A search must be a JSON object at most " + MAX_DEPTH
                            + " deep, such as {\"where\": {\"field\": \"status\", \"operator\": \"equals\", \"value\": \"failed\"}}");
        }
        JsonObjectReader keys =
                keys(request, "", List.of("where", "order_by", "limit", "cursor", "group_by", "aggregates"));
        RowCondition where = where(request.path("where"));
        List<Reference> groupBy = each(request, "group_by", this::field);
        List<SearchQuery.Aggregate> aggregates = each(request, "aggregates", this::aggregate);
        if (aggregates.isEmpty() && !groupBy.isEmpty()) {
            aggregates = List.of(new SearchQuery.Aggregate(SearchQuery.Kind.COUNT, null, "count"));
        }
        List<String> columns = Stream.concat(
                        groupBy.stream().map(Reference::text),
                        aggregates.stream().map(SearchQuery.Aggregate::name))
                .toList();
        if (Set.copyOf(columns).size() < columns.size()) {
            faults.add(new DocumentFault("aggregates", "two columns have one name. Rename one with \"as\""));
        }
        List<SearchQuery.Order> order = each(request, "order_by", (entry, place) -> order(entry, place, columns));
        JsonNode limit = keys.value(
                "limit",
                each -> each.isInt() && each.intValue() >= 1 && each.intValue() <= MAX_LIMIT,
                "a whole number from 1 to " + MAX_LIMIT);
        JsonNode cursor = request.path("cursor");
        if (!faults.isEmpty()) {
            boolean inCondition = faults.stream().allMatch(fault -> fault.path().startsWith("where"));
            throw (inCondition ? ErrorCode.INVALID_CONDITION : ErrorCode.INVALID_INPUT)
                    .exception("The search is wrong", faults);
        }
        return new SearchQuery(
                where,
                order,
                limit.isInt() ? limit.intValue() : aggregates.isEmpty() ? DEFAULT_LIMIT : MAX_LIMIT,
                Json.absent(cursor) ? null : Json.text(cursor),
                groupBy,
                aggregates,
                List.copyOf(paths));
    }

    private RowCondition where(JsonNode source) {
        if (Json.absent(source)) {
            return new RowCondition(new Condition.Combined(true, List.of()));
        }
        int before = faults.size();
        Condition condition = Condition.read(source, "where", faults);
        RowCondition where = new RowCondition(condition);
        if (faults.size() == before) {
            condition.visit((place, template) -> template.walk(place, this::usePart));
            where.check(fields, faults);
        }
        return where;
    }

    private SearchQuery.@Nullable Order order(JsonNode entry, String place, List<String> columns) {
        JsonObjectReader keys = keys(entry, place, List.of("field", "direction"));
        String direction = Json.absent(entry.path("direction"))
                ? "asc"
                : entry.path("direction").stringValue("").toLowerCase(Locale.ROOT);
        if (!direction.equals("asc") && !direction.equals("desc")) {
            keys.fault("direction", "must be \"asc\" or \"desc\"");
        }
        JsonNode name = entry.isObject() ? entry.path("field") : entry;
        Reference field = null;
        if (columns.isEmpty()) {
            field = field(name, place + ".field");
        } else if (columns.contains(name.stringValue(""))) {
            field = new Reference(name.stringValue(""), List.of(name.stringValue("")));
        } else {
            keys.fault("field", "must be a column of the groups: one of " + columns);
        }
        return field == null ? null : new SearchQuery.Order(field, direction.equals("desc"));
    }

    private SearchQuery.@Nullable Aggregate aggregate(JsonNode entry, String place) {
        JsonObjectReader keys = keys(entry, place, List.of("function", "field", "as"));
        String function = entry.path("function").stringValue("").toLowerCase(Locale.ROOT);
        if (!FUNCTIONS.contains(function)) {
            keys.fault("function", "must be one of " + FUNCTIONS + "." + SpellingSuggester.hint(function, FUNCTIONS));
            return null;
        }
        Reference field = function.equals("count") && Json.absent(entry.path("field"))
                ? null
                : field(entry.path("field"), place + ".field");
        String alias = keys.text("as");
        String name = field == null ? function : function + "(" + field.text() + ")";
        return new SearchQuery.Aggregate(
                SearchQuery.Kind.valueOf(function.toUpperCase(Locale.ROOT)), field, alias == null ? name : alias);
    }

    private @Nullable Reference field(JsonNode source, String place) {
        if (JsonTemplate.ofPathOrValue(source) instanceof JsonTemplate.Whole whole) {
            use(place, whole.reference());
            return whole.reference();
        }
        faults.add(new DocumentFault(place, "must be a path, such as status or input.total"));
        return null;
    }

    private void usePart(String place, JsonTemplate part) {
        if (part instanceof JsonTemplate.Whole whole) {
            use(place, whole.reference());
        } else if (part instanceof JsonTemplate.Call call && call.helper().usesStore()) {
            faults.add(new DocumentFault(
                    place, "cannot call " + call.helper().spelling() + ", since a search reads and stores no files"));
        }
    }

    private void use(String place, Reference path) {
        paths.add(path);
        if (!path.strict()) {
            return;
        }
        SpellingSuggester.of(path.root(), names)
                .ifPresent(meant -> faults.add(new DocumentFault(
                        place,
                        "unknown field. Did you mean \"" + meant + "\"? For a field of the input, write input."
                                + path.root())));
    }

    /** One entry stands for a list of it. */
    private <T> List<T> each(JsonNode request, String key, EntryReader<T> reader) {
        JsonNode given = request.path(key);
        JsonNode list =
                given.isArray() || Json.absent(given) ? given : Json.array().add(given);
        if (list.size() > MAX_ENTRIES) {
            faults.add(new DocumentFault(key, "must have at most " + MAX_ENTRIES + " entries"));
            return List.of();
        }
        List<T> entries = new ArrayList<>();
        for (int i = 0; i < list.size(); i++) {
            T entry = reader.read(list.path(i), key + "[" + i + "]");
            if (entry != null) {
                entries.add(entry);
            }
        }
        return entries;
    }

    private interface EntryReader<T> {
        @Nullable
        T read(JsonNode entry, String place);
    }

    /** A reader of the object, whose unknown keys have been refused. */
    private JsonObjectReader keys(JsonNode object, String place, List<String> known) {
        JsonObjectReader keys = new JsonObjectReader(object, place, faults);
        keys.refuseUnknownKeys(known, "Use " + known);
        return keys;
    }
}
