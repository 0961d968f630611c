package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The folder at {@code wrapper.content.temp-dir}. */
public final class TempDirectory {

    private TempDirectory() {}

    /** Creates it if it is missing. The default has the user's name in it, since users share the system's folder. */
    public static Path open(@Nullable String setting) {
        String user = System.getProperty("user.name", "").replaceAll("[^\\w.-]", "_");
        Path folder = setting == null
                ? Path.of(System.getProperty("java.io.tmpdir"), "service-wrapper-" + user)
                : Path.of(setting);
        try {
            if (setting == null && Files.isSymbolicLink(folder)) {
                throw new IOException("it is a link, which anyone could have put there");
            }
            return (Files.isDirectory(folder) ? folder : Files.createDirectories(folder)).toAbsolutePath();
        } catch (IOException e) {
            throw new SetupException("wrapper.content.temp-dir: " + folder + " cannot be used as a folder (" + e
                    + "). Create it, or name another.");
        }
    }
}
