package io.servicewrapper.internal.invoker.direct;

import java.math.BigDecimal;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.ValueDeserializerModifier;
import tools.jackson.databind.deser.std.DelegatingDeserializer;
import tools.jackson.databind.type.LogicalType;

/** Lets {@code 3.0} into a whole-number type and keeps {@code 3.5} out. Jackson alone takes both or neither. */
final class WholeNumberModifier extends ValueDeserializerModifier {
    private static final long serialVersionUID = 1L;

    @Override
    public ValueDeserializer<?> modifyDeserializer(
            DeserializationConfig config, BeanDescription.Supplier description, ValueDeserializer<?> deserializer) {
        // Jackson counts Number among the integers, and reads the decimals of a Map as Numbers.
        boolean whole = deserializer.logicalType() == LogicalType.Integer && description.getBeanClass() != Number.class;
        return whole ? new Exact(deserializer) : deserializer;
    }

    static final class Exact extends DelegatingDeserializer {
        Exact(ValueDeserializer<?> delegate) {
            super(delegate);
        }

        @Override
        protected ValueDeserializer<?> newDelegatingInstance(ValueDeserializer<?> delegate) {
            return new Exact(delegate);
        }

        @Override
        public Object deserialize(JsonParser parser, DeserializationContext context) {
            if (parser.hasToken(JsonToken.VALUE_NUMBER_FLOAT)) {
                BigDecimal number = parser.getDecimalValue();
                parser.streamReadConstraints().validateBigIntegerScale(number.scale());
                if (number.stripTrailingZeros().scale() > 0) {
                    return context.reportInputMismatch(this, "Not a whole number");
                }
            }
            return super.deserialize(parser, context);
        }
    }
}
