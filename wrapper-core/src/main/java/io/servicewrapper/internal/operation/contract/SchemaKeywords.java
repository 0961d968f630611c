package io.servicewrapper.internal.operation.contract;

import java.util.Set;

/** The JSON Schema keywords that more than one reader of schemas must know. */
public final class SchemaKeywords {

    /** Carries a field's {@code fallback}. */
    public static final String FALLBACK = "x-fallback";

    /** Marks a {@code money} field, whose two forms are the branches of its {@code anyOf}. */
    public static final String MONEY = "x-money";

    /** Their keys are names that a user chose, and no keywords. Each value is a schema. */
    public static final Set<String> SCHEMA_MAPS =
            Set.of("properties", "patternProperties", "dependentSchemas", "$defs", "definitions");

    private SchemaKeywords() {}
}
