package io.servicewrapper.internal.boot.settings;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * A database for {@code sql} operations.
 *
 * @param url JDBC URL of the database.
 * @param username User to log in as.
 * @param password That user's password.
 * @param poolSize Most connections that this instance holds.
 */
public record DatabaseSettings(
        @Nullable String url,
        @Nullable String username,
        @Nullable String password,
        @DefaultValue("10") int poolSize) {

    @Override
    public String toString() {
        return "Database[address and login hidden]";
    }
}
