package io.servicewrapper.internal.support;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

/** Copies the application's mapper, without the settings by which a value would lose a part that a run needs. */
public final class ApplicationMapperCopier {

    private ApplicationMapperCopier() {}

    /** Modules and naming stay, and so does what a type's own annotations say. */
    public static JsonMapper.Builder copy(JsonMapper application) {
        List<JacksonModule> modules = new ArrayList<>();
        return application
                .rebuild()
                .changeDefaultPropertyInclusion(
                        given -> given.withValueInclusion(keepingEmpty(given.getValueInclusion()))
                                .withContentInclusion(keepingEmpty(given.getContentInclusion())))
                .enable(SerializationFeature.WRITE_EMPTY_JSON_ARRAYS)
                .disable(SerializationFeature.WRAP_ROOT_VALUE)
                // The first module's modifier runs last, so those of the application still meet Jackson's own
                // serializers.
                .withModules(modules::add)
                .removeAllModules()
                .addModule(new SimpleModule(TypeIdModifier.class.getName()).setSerializerModifier(new TypeIdModifier()))
                .addModules(modules);
    }

    /** Leaving out nulls is kept, since an optional field is absent or null alike. */
    private static JsonInclude.Include keepingEmpty(JsonInclude.Include given) {
        return given == JsonInclude.Include.NON_EMPTY || given == JsonInclude.Include.NON_DEFAULT
                ? JsonInclude.Include.ALWAYS
                : given;
    }
}
