package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.StorageException;
import org.jspecify.annotations.Nullable;

/** The database answers, and waiting will not make it usable: the login, its name or its tables' version is wrong. */
final class PostgresRefusalException extends StorageException {

    private static final long serialVersionUID = 1L;

    PostgresRefusalException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
