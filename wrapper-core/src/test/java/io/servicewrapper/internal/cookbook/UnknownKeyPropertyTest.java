package io.servicewrapper.internal.cookbook;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.From;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class UnknownKeyPropertyTest {
    /** Every step type, in each spelling and each position. */
    private static final JsonNode VALID = Json.read("""
            {"defaults": {"workspace_id": 1}, "global_retry": {"maxAttempts": 2}, "global_timeout": 9000, "steps": [
              {"service": "a", "input": {"any": {}}, "retry": {"delay_ms": 1}, "timeout": "2s",
               "condition": {"not": {"field": "a", "operator": "exists"}},
               "compensate": {"service": "a", "retry": {}, "condition": {"or": []}}, "on_error": [{"service": "a"}]},
              [{"type": "wait", "duration": 1}, {"type": "signal", "name": "go", "on_error": {"service": "a"}}],
              {"type": "steps", "steps": [{"type": "service_call", "service": "a"}]},
              {"type": "if", "condition": {"and": [{"or": [{"field": "a", "operator": "eq", "value": {}}]}]},
               "then": {"service": "a"}, "else": [{"service": "a"}]},
              {"type": "switch", "field": "a", "cases": {"b": {"service": "a"}}, "default": {"service": "a"}},
              {"type": "foreach", "items": "a", "step": {"service": "a"}},
              {"type": "foreach", "iterator": "a", "body": [{"service": "a"}]},
              {"type": "fork_join", "branches": {"b": {"service": "a"}}, "join": {"strategy": "merge"}},
              {"type": "fork-join", "parallel": [{"service": "a"}], "join": {"service": "a", "strategy": "all"}}]}""");

    private static final Set<String> DATA = Set.of("input", "value");
    private static final Set<String> NAMED_BY_THE_AUTHOR = Set.of("", "cases", "branches");

    @Example
    void theCookbookItselfHasNoWarning() {
        assertThat(warnings(VALID)).isEmpty();
        assertThat(places()).hasSizeGreaterThan(30);
    }

    @Property(tries = 30, seed = "16")
    void anUnknownKeyWarnsAtEachPlace(@ForAll @From("keys") String key) {
        for (JsonPointer place : places()) {
            JsonNode changed = with(place, key);

            assertThat(warnings(changed))
                    .map(warning -> SourcePathMapper.find(changed, warning.path()))
                    .containsExactly(place.appendProperty(key));
        }
    }

    @Property(tries = 10, seed = "16")
    void aNoteWarnsAtNoPlace(@ForAll @From("keys") String key) {
        for (JsonPointer place : places()) {
            for (String note : List.of("_" + key, "$" + key, "x-" + key, "description", "version")) {
                assertThat(warnings(with(place, note))).isEmpty();
            }
        }
    }

    /** No key of ours is one letter away from any of these. */
    @Provide
    Arbitrary<String> keys() {
        return Arbitraries.strings().withChars("abcXY019_- žé").ofMaxLength(12).map(rest -> "qq" + rest);
    }

    private static List<DocumentFault> warnings(JsonNode source) {
        Cookbook checked = Cookbook.checked(source, RunLimits.DEFAULTS);
        assertThat(Cookbook.trusted(checked.document()).warnings())
                .as("what a later hop finds")
                .isEqualTo(checked.warnings());
        return checked.warnings();
    }

    private static JsonNode with(JsonPointer place, String key) {
        JsonNode copy = VALID.deepCopy();
        ((ObjectNode) copy.at(place)).put(key, 1);
        return copy;
    }

    private static List<JsonPointer> places() {
        List<JsonPointer> places = new ArrayList<>();
        collect(JsonPointer.empty(), "", places);
        return places;
    }

    private static void collect(JsonPointer place, String key, List<JsonPointer> places) {
        JsonNode node = VALID.at(place);
        if (node.isArray()) {
            for (int i = 0; i < node.size(); i++) {
                collect(place.appendIndex(i), "item", places);
            }
        } else if (node.isObject() && !DATA.contains(key)) {
            if (!NAMED_BY_THE_AUTHOR.contains(key)) {
                places.add(place);
            }
            node.propertyNames().forEach(name -> collect(place.appendProperty(name), name, places));
        }
    }
}
