package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A file that a command names, and that lies in the {@code cookbooks} folder of a {@code conn-config}. */
record ShippedFile(Path path) {

    /** Any project may keep plain cookbooks in a folder of that name, so the folder around it must be a service's. */
    static Optional<ShippedFile> of(String file) {
        Path path = Path.of(file).toAbsolutePath().normalize();
        Path folder = path.getParent();
        Path config = folder != null && folder.endsWith("cookbooks") ? folder.getParent() : null;
        boolean shipped = config != null
                && path.getFileName().toString().matches("(?is)[^.].*\\.(json|ya?ml)")
                && (config.endsWith("conn-config") || Files.exists(config.resolve(OperationsFileReader.NAME)));
        return shipped ? Optional.of(new ShippedFile(path)) : Optional.empty();
    }

    /** That of its operation. */
    String name() {
        return path.getFileName().toString().replaceFirst("\\.[^.]*$", "");
    }
}
