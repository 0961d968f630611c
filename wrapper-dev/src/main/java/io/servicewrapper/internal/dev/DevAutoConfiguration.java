package io.servicewrapper.internal.dev;

import io.servicewrapper.internal.boot.WrapperEnabledCondition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;

/** Offers the embedded broker and a temporary object store, for when no real broker is configured. */
@AutoConfiguration
@Conditional(WrapperEnabledCondition.class)
public final class DevAutoConfiguration {

    @Bean
    EmbeddedFallback wrapperEmbeddedFallback() {
        return new EmbeddedFallback();
    }
}
