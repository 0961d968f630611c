package io.servicewrapper.internal.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class JsonDeltaTest {

    private static final List<String> LEAVES =
            List.of("1", "1.0", "1.00", "\"1\"", "null", "true", "false", "\"\"", "{}", "[]");

    @Property(seed = "31", tries = 3000)
    void aStoredDeltaGivesTheSecondTreeByteForByteAndLeavesTheFirstAlone(@ForAll long seed) {
        Random random = new Random(seed);
        JsonNode from = tree(random, 10);
        JsonNode to = random.nextBoolean() ? tree(random, 10) : changed(random, from);
        String before = from.toString();

        JsonNode delta = Json.read(Json.bytes(JsonDelta.between(from, to)));

        assertThat(Json.text(JsonDelta.apply(from, delta))).isEqualTo(Json.text(to));
        assertThat(from).hasToString(before);
        assertThat(JsonDelta.between(to, Json.read(Json.bytes(to)))).isEmpty();
    }

    @Test
    void anAppendedItemCostsOnlyItself() {
        JsonNode delta = JsonDelta.between(Json.read("{\"a\":[1,2,3]}"), Json.read("{\"a\":[1,2,3,4]}"));

        assertThat(delta).hasToString("[{\"path\":[\"a\",3],\"to\":4}]");
    }

    private static JsonNode changed(Random random, JsonNode tree) {
        return random.nextInt(8) == 0
                ? tree(random, 2)
                : JsonTreeRewriter.map(tree, (key, child) -> changed(random, child));
    }

    private static JsonNode tree(Random random, int depth) {
        if (depth == 0 || random.nextInt(4) == 0) {
            return Json.read(LEAVES.get(random.nextInt(LEAVES.size())));
        }
        ObjectNode object = Json.object();
        for (int left = random.nextInt(4); left > 0; left--) {
            object.set(Integer.toString(random.nextInt(4)), tree(random, depth - 1));
        }
        return random.nextBoolean() ? object : Json.array().addAll(object.values());
    }
}
