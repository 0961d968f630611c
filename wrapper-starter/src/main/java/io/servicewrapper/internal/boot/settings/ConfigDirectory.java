package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.support.SetupException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/** The {@code conn-config} folder. All files but the local settings come from the one folder that is found first. */
public final class ConfigDirectory {

    public static final String LOCAL = "config.local.json";

    private static final String NAME = "conn-config";
    private static final String CLASSPATH = "classpath:";
    private static final String COOKBOOKS = "cookbooks/";
    private static final Pattern COOKBOOK = Pattern.compile("(?is)[^.].*\\.(json|ya?ml)");

    private final Function<String, Resource> files;
    /** Lists the folder at a path that is empty or ends in a slash. */
    private final Function<String, Stream<String>> names;

    private final @Nullable Path directory;
    private final boolean packaged;

    private ConfigDirectory(
            Function<String, Resource> files,
            Function<String, Stream<String>> names,
            @Nullable Path directory,
            boolean packaged) {
        this.packaged = packaged;
        this.files = files;
        this.names = names;
        this.directory = directory;
    }

    public static ConfigDirectory of(Environment environment, ClassLoader loader) {
        return find(
                Binder.get(environment).bind("wrapper.config-dir", String.class).orElse(null), loader);
    }

    /**
     * Finds the folder: the configured one, else the one in the working directory, else the one on the classpath.
     *
     * @param configured a directory, or {@code classpath:} and a folder
     * @throws SetupException if the configured folder does not exist
     */
    public static ConfigDirectory find(@Nullable String configured, @Nullable ClassLoader loader) {
        if (configured == null || configured.isBlank()) {
            return unconfigured(Path.of(NAME).toAbsolutePath(), loader);
        }
        if (configured.startsWith(CLASSPATH)) {
            String folder = configured.substring(CLASSPATH.length());
            if (new ClassPathResource(folder, loader).exists()) {
                return classpath(folder, loader);
            }
            throw missing(configured);
        }
        Path path = Path.of(configured).toAbsolutePath();
        if (Files.isDirectory(path)) {
            return directory(path);
        }
        throw missing(path.toString());
    }

    /** The bytes of a file in the folder, or nothing if the folder has no such file. */
    public Optional<byte[]> read(String name) {
        if (List.of(name.split("[/\\\\]", -1)).contains("..")) {
            return Optional.empty();
        }
        Resource file = files.apply(name);
        try {
            return file.exists() ? Optional.of(file.getContentAsByteArray()) : Optional.empty();
        } catch (IOException e) {
            throw new SetupException(name + " cannot be read (" + e + "). Make it a file that this user may read.");
        }
    }

    /** The names of the files in the folder. There are none if it cannot be listed. */
    public List<String> names() {
        return names("");
    }

    /** The paths of the shipped cookbooks, such as {@code cookbooks/checkout.yaml}. Hidden files are left out. */
    public List<String> cookbookFiles() {
        return names(COOKBOOKS).stream()
                .filter(COOKBOOK.asMatchPredicate())
                .map(name -> COOKBOOKS + name)
                .toList();
    }

    /** As {@link #names()}, for a folder inside this one. Its path ends in a slash. */
    public List<String> names(String folder) {
        return names.apply(folder).distinct().sorted().toList();
    }

    /** Where {@code config.local.json} is written. */
    public Path directory() {
        if (directory == null) {
            throw new SetupException(
                    "wrapper.config-dir is on the classpath, where nothing can be written. Name a directory, or remove the setting.");
        }
        return directory;
    }

    /** Whether files come from the classpath, so that any but the local one in {@link #directory} would hide them. */
    public boolean hasPackagedFiles() {
        return packaged
                && (names().stream().anyMatch(name -> name.endsWith(".json"))
                        || !cookbookFiles().isEmpty());
    }

    /** A folder that holds only local settings lies over the one on the classpath, whose operations it would else hide. */
    static ConfigDirectory unconfigured(Path path, @Nullable ClassLoader loader) {
        String[] others = path.toFile().list((folder, name) -> name.endsWith(".json") && !name.equals(LOCAL));
        if (Files.isDirectory(path) && (others == null || others.length > 0)) {
            return directory(path);
        }
        ConfigDirectory packaged = classpath(NAME, loader);
        // Cookbooks alone do not hide the packaged files: release 0.1.0 let any folder lie beside the local settings.
        if (!packaged.hasPackagedFiles() && !directory(path).cookbookFiles().isEmpty()) {
            return directory(path);
        }
        Resource local = new FileSystemResource(path.resolve(LOCAL));
        return new ConfigDirectory(
                name -> name.equals(LOCAL) && local.exists() ? local : packaged.files.apply(name),
                packaged.names,
                path,
                true);
    }

    private static ConfigDirectory directory(Path path) {
        return new ConfigDirectory(
                name -> new FileSystemResource(new File(path.toFile(), name)),
                inner ->
                        Stream.ofNullable(new File(path.toFile(), inner).list()).flatMap(Stream::of),
                path,
                false);
    }

    private static ConfigDirectory classpath(String folder, @Nullable ClassLoader loader) {
        String prefix = folder.replaceFirst("/$", "") + "/";
        return new ConfigDirectory(
                name -> new ClassPathResource(prefix + name, loader),
                inner -> packagedNames(prefix + inner, loader),
                null,
                true);
    }

    private static Stream<String> packagedNames(String prefix, @Nullable ClassLoader loader) {
        try {
            return Stream.of(new PathMatchingResourcePatternResolver(loader).getResources("classpath*:" + prefix + "*"))
                    .flatMap(file -> Stream.ofNullable(file.getFilename()));
        } catch (IOException e) {
            return Stream.empty();
        }
    }

    private static SetupException missing(String folder) {
        return new SetupException("wrapper.config-dir: there is no folder " + folder
                + ". Name the folder that holds config.json and operations.json, or remove the setting.");
    }
}
