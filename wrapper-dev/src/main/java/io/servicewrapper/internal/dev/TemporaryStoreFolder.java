package io.servicewrapper.internal.dev;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.springframework.util.FileSystemUtils;

/** A folder that only this user can read, and that is removed on closing. */
public record TemporaryStoreFolder(Path path) implements AutoCloseable {

    public static TemporaryStoreFolder create() throws IOException {
        return new TemporaryStoreFolder(Files.createTempDirectory("wrapper-store"));
    }

    @Override
    public void close() throws IOException {
        FileSystemUtils.deleteRecursively(path);
    }
}
