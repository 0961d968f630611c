package io.servicewrapper.internal.invoker.direct;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIdentityInfo;
import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.servicewrapper.Content;
import io.servicewrapper.internal.operation.contract.FieldMapSchemas;
import io.servicewrapper.internal.support.Json;
import java.lang.annotation.Annotation;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.core.Nullness;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.annotation.JsonSerialize;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;
import tools.jackson.databind.deser.jdk.EnumDeserializer;
import tools.jackson.databind.introspect.AnnotatedParameter;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.ser.bean.BeanSerializerBase;

/**
 * Describes a Java type as a field of operations.json, the way the mapper reads or writes it. A type whose JSON the
 * application has customised becomes a field that takes any value.
 */
final class JavaTypeDescriber {
    /** Marks an object that can have no fields but those listed. */
    static final String CLOSED = "closed";

    /** Holds the field that describes each value of a map. */
    static final String VALUES = "values";

    /** Names an object's Java type. One that stands inside itself has its fields only at the outer place. */
    static final String JAVA_TYPE = "java_type";

    private static final List<Class<? extends Annotation>> CUSTOMISED = List.of(
            JsonFormat.class,
            JsonSerialize.class,
            JsonDeserialize.class,
            JsonRawValue.class,
            JsonTypeInfo.class,
            JsonIdentityInfo.class);
    private static final Set<String> NOT_NULL = Set.of("NotNull", "NotBlank", "NotEmpty");
    private static final Map<String, Set<Class<?>>> SCALARS = Map.of(
            "string", Set.of(String.class, Character.class, UUID.class, URI.class),
            "boolean", Set.of(Boolean.class),
            "integer", Set.of(Byte.class, Short.class, Integer.class, Long.class, BigInteger.class),
            "number", Set.of(Float.class, Double.class, BigDecimal.class),
            "datetime", Set.of(Instant.class, OffsetDateTime.class, ZonedDateTime.class),
            "date", Set.of(LocalDate.class));

    private final JsonMapper mapper;
    private final boolean input;
    private final Set<Class<?>> enclosing = new HashSet<>();

    JavaTypeDescriber(JsonMapper mapper, boolean input) {
        this.mapper = mapper;
        this.input = input;
    }

    ObjectNode describe(JavaType type) {
        ObjectNode field = Json.object();
        if (type.isReferenceType()) {
            return describe(type.getContentType());
        }
        if (type.hasRawClass(Content.class) || type.hasRawClass(byte[].class)) {
            return field.put("type", "file");
        }
        if (type.isTypeOrSubTypeOf(Path.class)) {
            return field.put("type", input ? "string" : "file");
        }
        Object codec = codec(type);
        Class<?> raw = ClassUtils.resolvePrimitiveIfNecessary(type.getRawClass());
        if (!codec.getClass().getName().startsWith("tools.jackson.")
                || CUSTOMISED.stream().anyMatch(raw::isAnnotationPresent)
                || !mapper.serializationConfig().getDefaultPropertyFormat(raw).equals(JsonFormat.Value.empty())) {
            return field;
        }
        SCALARS.forEach((name, classes) -> {
            if (classes.contains(raw)) {
                field.put("type", name);
            }
        });
        if (type.isMapLikeType()) {
            field.put("type", "object");
            if (enclosing.add(raw)) {
                field.set(VALUES, describe(type.getContentType()));
                enclosing.remove(raw);
            }
        } else if (type.isContainerType() && raw != char[].class) {
            field.put("type", "array").set("items", describe(type.getContentType()));
        } else if (raw.isEnum()) {
            describeEnum(raw, codec, field);
        } else if (codec instanceof BeanSerializerBase bean) {
            describeObject(type, bean.properties(), field);
        } else if (codec instanceof BeanDeserializerBase bean && isReadFromFields(bean)) {
            describeObject(type, bean.properties(), field);
        }
        return field;
    }

    private Object codec(JavaType type) {
        Object codec = input
                ? mapper._deserializationContext().findRootValueDeserializer(type)
                : mapper._serializationContext().findRootValueSerializer(type);
        return codec instanceof WholeNumberModifier.Exact exact ? exact.getDelegatee() : codec;
    }

    private static boolean isReadFromFields(BeanDeserializerBase bean) {
        var creators = bean.getValueInstantiator();
        return !bean.isCaseInsensitive()
                && !creators.canCreateUsingDelegate()
                && !creators.canCreateUsingArrayDelegate()
                && !creators.canCreateFromString()
                && (creators.canCreateUsingDefault() || creators.canCreateFromObjectWith());
    }

    private void describeEnum(Class<?> type, Object codec, ObjectNode field) {
        JsonNode names = mapper.valueToTree(type.getEnumConstants());
        if (names.isEmpty() || !names.valueStream().allMatch(JsonNode::isString)) {
            return;
        }
        boolean readsOtherNames = !(codec instanceof EnumDeserializer)
                || mapper.isEnabled(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
                || mapper.deserializationConfig().isEnabled(EnumFeature.READ_UNKNOWN_ENUM_VALUES_USING_DEFAULT_VALUE)
                || mapper.deserializationConfig().isEnabled(EnumFeature.READ_UNKNOWN_ENUM_VALUES_AS_NULL)
                || Stream.of(type.getFields()).anyMatch(constant -> constant.isAnnotationPresent(JsonAlias.class));
        field.put("type", "string");
        if (!input || !readsOtherNames) {
            field.set("enum", names);
        }
    }

    private void describeObject(JavaType full, Iterator<? extends BeanProperty> properties, ObjectNode field) {
        Class<?> type = full.getRawClass();
        field.put("type", "object").put(JAVA_TYPE, full.toCanonical());
        if (!enclosing.add(type)) {
            return;
        }
        ObjectNode fields = field.put(CLOSED, type.isRecord()).putObject("properties");
        // A result is written as the class that it has, which may be a subclass with more fields.
        field.put(
                FieldMapSchemas.OPEN,
                input ? Modifier.isAbstract(type.getModifiers()) : !Modifier.isFinal(type.getModifiers()));
        properties.forEachRemaining(property -> {
            if (has(property, JsonUnwrapped.class) || has(property, JsonAnyGetter.class)) {
                field.put(CLOSED, false).put(FieldMapSchemas.OPEN, true);
                return;
            }
            boolean customised = CUSTOMISED.stream().anyMatch(mark -> has(property, mark));
            ObjectNode described = customised ? Json.object() : describe(property.getType());
            fields.set(property.getName(), input && isRequired(property) ? described.put("required", true) : described);
        });
        enclosing.remove(type);
    }

    private static boolean isRequired(BeanProperty property) {
        if (has(property, JsonAlias.class) || property.getType().isReferenceType() || property.getMember() == null) {
            return false;
        }
        return property.isRequired()
                || property.getMember()
                        .annotations()
                        .anyMatch(
                                mark -> NOT_NULL.contains(mark.annotationType().getSimpleName()))
                || (property.getMember() instanceof AnnotatedParameter parameter
                        && parameter.getMember() instanceof Executable creator
                        && Nullness.forParameter(creator.getParameters()[parameter.getIndex()]) == Nullness.NON_NULL);
    }

    private static boolean has(BeanProperty property, Class<? extends Annotation> mark) {
        return property.getAnnotation(mark) != null;
    }
}
