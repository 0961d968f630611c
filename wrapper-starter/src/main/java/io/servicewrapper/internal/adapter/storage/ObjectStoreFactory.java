package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.boot.settings.WrapperSwitch;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens the store at {@code wrapper.storage.url}. */
public final class ObjectStoreFactory {

    private static final String FILE = "file://";

    private ObjectStoreFactory() {}

    public static ObjectStore open(WrapperProperties.Storage settings) {
        String url = settings.url();
        if (url == null || url.isBlank()) {
            throw new SetupException(
                    "No storage is set, and a real broker needs one. Set STORAGE_URL or wrapper.storage.url"
                            + " to the same store for all services, such as http://minio:9000 or file:///var/lib/workflows."
                            + WrapperSwitch.HINT);
        }
        if (url.startsWith(FILE)) {
            return directory(url);
        }
        if (url.matches("(?i)https?://.*")) {
            return new MinioStore(S3Client.of(url, settings, AwsEnvironment.ofProcess()));
        }
        if (url.startsWith(PostgresAddress.SCHEME)) {
            return new PostgresStore("wrapper.storage.url (STORAGE_URL)", url);
        }
        throw new SetupException(
                "wrapper.storage.url (STORAGE_URL) must start with http://, https://, jdbc:postgresql: or file://.");
    }

    private static ObjectStore directory(String url) {
        Path directory = path(url);
        try {
            return new DirectoryStore(Files.createDirectories(directory));
        } catch (IOException e) {
            throw new SetupException("wrapper.storage.url (STORAGE_URL): " + directory + " cannot be used as a folder ("
                    + e + "). Create it, or name another.");
        }
    }

    static Path path(String given) {
        String url = given.replaceFirst("(?i)^file://localhost/", "file:///");
        try {
            return Path.of(URI.create(url));
        } catch (IllegalArgumentException notEncoded) {
            // People write file://./data, and paths with spaces.
            return Path.of(url.substring(FILE.length())).toAbsolutePath();
        }
    }
}
