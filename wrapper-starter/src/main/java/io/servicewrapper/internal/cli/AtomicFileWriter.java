package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Replaces a file atomically. The temporary file also acts as a lock, so that concurrent changes are not lost. */
final class AtomicFileWriter {

    /** A draft of this age was left by a command that was killed. */
    private static final Duration STALE = Duration.ofSeconds(10);

    private AtomicFileWriter() {}

    /** {@code text} is asked for once no other change is under way. */
    static void replace(Path file, Supplier<String> text) {
        try {
            Files.createDirectories(file.getParent());
            Path target = Files.exists(file) ? file.toRealPath() : file;
            Path draft = lock(target.resolveSibling(file.getFileName() + ".lock"));
            try {
                write(draft, target, text.get());
            } catch (IOException | RuntimeException e) {
                Files.deleteIfExists(draft);
                throw e;
            }
        } catch (FileAlreadyExistsException e) {
            throw new SetupException(
                    e.getFile() + " is in the way. If no other command is changing the settings, remove it.");
        } catch (IOException e) {
            throw new SetupException(file + " cannot be written (" + e + "). Let this user write to its folder.");
        }
    }

    private static Path lock(Path draft) throws IOException {
        while (true) {
            try {
                return Files.createFile(draft);
            } catch (FileAlreadyExistsException e) {
                if (isStale(draft)) {
                    throw e;
                }
                LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
            }
        }
    }

    private static boolean isStale(Path draft) throws IOException {
        try {
            Instant made =
                    Files.getLastModifiedTime(draft, LinkOption.NOFOLLOW_LINKS).toInstant();
            return Duration.between(made, Instant.now()).abs().compareTo(STALE) > 0;
        } catch (NoSuchFileException released) {
            return false;
        }
    }

    private static void write(Path draft, Path target, String text) throws IOException {
        try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
            PosixFileAttributeView access = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
            if (access != null && Files.exists(target)) {
                inherit(access, Files.readAttributes(target, PosixFileAttributes.class));
            } else if (access != null) {
                access.setPermissions(PosixFilePermissions.fromString("rw-------"));
            }
            Channels.newOutputStream(channel).write(text.getBytes(UTF_8));
            channel.force(true);
        }
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    }

    /** Else a change made as root would leave a file that the service cannot read. */
    private static void inherit(PosixFileAttributeView draft, PosixFileAttributes old) throws IOException {
        draft.setPermissions(old.permissions());
        try {
            draft.setGroup(old.group());
            draft.setOwner(old.owner());
        } catch (FileSystemException ignored) {
            // Only root can change a file's owner. Any other user becomes its owner, as when saving in an editor.
        }
    }
}
