package io.servicewrapper.internal.document;

import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** The files that a person names. Each fault is a {@link SetupException}. */
public final class UserFileReader {

    private UserFileReader() {}

    public static byte[] bytes(String file) {
        try {
            return Files.readAllBytes(existing(file));
        } catch (IOException e) {
            throw unreadable(file);
        }
    }

    public static Path existing(String file) {
        Path path;
        try {
            path = Path.of(file);
        } catch (InvalidPathException e) {
            throw new SetupException(file + ": Java cannot open a file of this name here. If it has letters"
                    + " outside ASCII, set LC_ALL=C.UTF-8.");
        }
        if (Files.notExists(path)) {
            throw new SetupException(file + ": there is no such file. Paths start at "
                    + Path.of("").toAbsolutePath() + ".");
        }
        if (Files.isDirectory(path) || !Files.isReadable(path)) {
            throw unreadable(file);
        }
        return path;
    }

    private static SetupException unreadable(String file) {
        return new SetupException(file + " cannot be read. Name a file, not a folder, that this user may read.");
    }
}
