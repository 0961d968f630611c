package io.servicewrapper.internal.boot.settings;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The gateway, which needs the dependency io.servicewrapper:wrapper-gateway.
 *
 * @param enabled Whether this service also serves the submit API, the history of runs and the console.
 * @param token Secret that every route and page asks for, unless the application's Spring Security covers them.
 * @param uploadSize Largest file that POST /content takes.
 * @param history What is remembered of runs, and where.
 */
public record GatewaySettings(
        @DefaultValue("false") boolean enabled,
        @Nullable String token,
        @DefaultValue("1GB") DataSize uploadSize,
        @NestedConfigurationProperty @DefaultValue HistorySettings history) {
    public GatewaySettings {
        token = token == null || token.isBlank() ? null : token.strip();
    }

    @Override
    public String toString() {
        return "Gateway[token hidden]";
    }
}
