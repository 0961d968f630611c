package io.servicewrapper.internal.support;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.BeanPropertyWriter;
import tools.jackson.databind.ser.ValueSerializerModifier;

/**
 * Our own records as stored JSON, with nothing written for what is null, zero or empty. Each component must give its
 * stored name with {@code @JsonProperty}, so that renaming it in Java cannot change a format.
 */
public final class StoredJson {

    private static final JsonMapper MAPPER = mapper();

    private StoredJson() {}

    private static JsonMapper mapper() {
        JsonMapper.Builder builder = Json.MAPPER
                .rebuild()
                .addModule(new SimpleModule().setSerializerModifier(new PinnedNamesOnly()))
                .enable(MapperFeature.INFER_RECORD_GETTERS_FROM_COMPONENTS_ONLY)
                .disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
                .changeDefaultPropertyInclusion(all -> all.withValueInclusion(JsonInclude.Include.NON_NULL));
        for (Class<?> type : List.of(List.class, Map.class)) {
            builder.withConfigOverride(
                    type,
                    override -> override.setIncludeAsProperty(JsonInclude.Value.construct(
                                    JsonInclude.Include.NON_EMPTY, JsonInclude.Include.ALWAYS))
                            .setNullHandling(JsonSetter.Value.forValueNulls(Nulls.AS_EMPTY)));
        }
        for (Class<?> type : List.of(int.class, long.class, boolean.class)) {
            builder.withConfigOverride(
                    type,
                    override -> override.setIncludeAsProperty(
                            JsonInclude.Value.construct(JsonInclude.Include.NON_DEFAULT, JsonInclude.Include.ALWAYS)));
        }
        return builder.build();
    }

    /** Writes a record, or a tree that holds records. */
    public static byte[] bytes(Object value) {
        return value instanceof JsonNode tree ? JsonByteWriter.write(tree, MAPPER) : MAPPER.writeValueAsBytes(value);
    }

    public static <T> T read(JsonNode tree, Class<T> type) {
        return MAPPER.treeToValue(tree, type);
    }

    public static JsonNode tree(Object value) {
        return Json.read(bytes(value));
    }

    private static final class PinnedNamesOnly extends ValueSerializerModifier {
        private static final long serialVersionUID = 1;

        @Override
        public List<BeanPropertyWriter> changeProperties(
                SerializationConfig config, BeanDescription.Supplier type, List<BeanPropertyWriter> components) {
            for (BeanPropertyWriter component : components) {
                if (component.getAnnotation(JsonProperty.class) == null) {
                    throw new IllegalStateException(type.getBeanClass().getSimpleName() + "." + component.getName()
                            + " is stored, so it needs a @JsonProperty with its stored name");
                }
            }
            return components;
        }
    }
}
