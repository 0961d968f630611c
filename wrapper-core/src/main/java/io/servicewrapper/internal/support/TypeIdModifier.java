package io.servicewrapper.internal.support;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.ser.ValueSerializerModifier;
import tools.jackson.databind.ser.bean.BeanSerializerBase;
import tools.jackson.databind.util.NameTransformer;

/**
 * Writes the id of a {@code @JsonTypeInfo} type wherever its value stands. Jackson goes by the declared type, and so
 * leaves the id out in a list or a map at the root, and in a field of type {@code Object}.
 */
final class TypeIdModifier extends ValueSerializerModifier {

    private static final long serialVersionUID = 1;

    @Override
    public ValueSerializer<?> modifySerializer(
            SerializationConfig config, BeanDescription.Supplier bean, ValueSerializer<?> serializer) {
        if (!(serializer instanceof BeanSerializerBase plain)) {
            return serializer;
        }
        JsonTypeInfo.Value info =
                config.getAnnotationIntrospector().findPolymorphicTypeInfo(config, bean.getClassInfo());
        return info == null
                        || info.getIdType() == JsonTypeInfo.Id.NONE
                        || info.getInclusionType() == JsonTypeInfo.As.EXTERNAL_PROPERTY
                ? serializer
                : new WithTypeId(plain, bean.getType());
    }

    private static final class WithTypeId extends ValueSerializer<Object> {
        private final ValueSerializer<Object> plain;
        private final JavaType type;
        private volatile @Nullable TypeSerializer ids;

        WithTypeId(ValueSerializer<Object> plain, JavaType type) {
            this.plain = plain;
            this.type = type;
        }

        @Override
        public void resolve(SerializationContext context) {
            plain.resolve(context);
        }

        /** A property with a {@code @JsonTypeInfo} of its own decides for itself, also against an id. */
        @Override
        @SuppressWarnings("unchecked")
        public ValueSerializer<?> createContextual(SerializationContext context, @Nullable BeanProperty property) {
            ValueSerializer<Object> contextual = (ValueSerializer<Object>) plain.createContextual(context, property);
            return property != null && property.getAnnotation(JsonTypeInfo.class) != null
                    ? contextual
                    : new WithTypeId(contextual, type);
        }

        @Override
        public void serialize(Object value, JsonGenerator json, SerializationContext context) {
            TypeSerializer known = ids;
            if (known == null) {
                known = context.findTypeSerializer(type);
                ids = known;
            }
            if (known == null) {
                plain.serialize(value, json, context);
            } else {
                plain.serializeWithType(value, json, context, known);
            }
        }

        @Override
        public void serializeWithType(
                Object value, JsonGenerator json, SerializationContext context, TypeSerializer given) {
            plain.serializeWithType(value, json, context, given);
        }

        @Override
        public ValueSerializer<Object> unwrappingSerializer(NameTransformer names) {
            return plain.unwrappingSerializer(names);
        }

        @Override
        public boolean usesObjectId() {
            return plain.usesObjectId();
        }

        @Override
        public Class<?> handledType() {
            return type.getRawClass();
        }
    }
}
