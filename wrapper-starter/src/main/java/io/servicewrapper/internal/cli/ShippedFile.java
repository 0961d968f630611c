package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.support.SetupException;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A file that a command names, and that lies in the {@code cookbooks} folder of a {@code conn-config}.
 *
 * @param config the folder around {@code cookbooks}
 */
record ShippedFile(Path config, String fileName) {

    /** Only what start-up would read. */
    private static final Pattern NAME = Pattern.compile("(?is)[^.].*\\.(json|ya?ml)");

    /** The paths of the cookbooks in a {@code conn-config} or its {@code cookbooks}, and the file's own for a file. */
    static List<String> expand(String argument) {
        File given = new File(argument);
        if (!given.isDirectory()) {
            return List.of(argument);
        }
        File inner = new File(given, "cookbooks");
        File folder = inner.isDirectory() ? inner : given;
        List<String> files = Stream.ofNullable(folder.list())
                .flatMap(Stream::of)
                .sorted()
                .map(name -> new File(folder, name).getPath())
                .filter(file -> of(file).isPresent())
                .toList();
        if (files.isEmpty()) {
            throw new SetupException(
                    argument + " is a folder that ships no cookbook. Name a conn-config that has files in"
                            + " cookbooks/, or name the files themselves.");
        }
        return files;
    }

    /** Any project may keep plain cookbooks in a folder of that name, so the folder around it must be a service's. */
    static Optional<ShippedFile> of(String file) {
        Path path = Path.of(file).toAbsolutePath().normalize();
        Path folder = path.getParent();
        Path config = folder != null && folder.endsWith("cookbooks") ? folder.getParent() : null;
        return Optional.ofNullable(config)
                .filter(around -> around.endsWith("conn-config")
                        || Stream.of(OperationsFileReader.NAME, "config.json")
                                .map(around::resolve)
                                .anyMatch(Files::exists))
                .map(around -> new ShippedFile(around, path.getFileName().toString()))
                .filter(shipped -> NAME.matcher(shipped.fileName).matches());
    }

    /** That of its operation. */
    String name() {
        return fileName.replaceFirst("\\.[^.]*$", "");
    }
}
