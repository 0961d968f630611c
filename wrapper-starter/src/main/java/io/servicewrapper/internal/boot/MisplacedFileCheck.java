package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.operation.MiddlewareFileReader;
import io.servicewrapper.internal.operation.contract.CookbookFileReader;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.core.io.ResourceLoader;

/**
 * Finds files that were meant for {@code conn-config} but are not read. All are optional, so no other check notices.
 */
public final class MisplacedFileCheck {

    private MisplacedFileCheck() {}

    /**
     * A warning for each.
     *
     * @param chosen whether {@code wrapper.config-dir} names the folder, so that other places are left out on purpose
     */
    public static List<String> beside(ConfigDirectory folder, boolean chosen, ResourceLoader resources) {
        List<String> warnings = new ArrayList<>(misnamed(folder));
        for (String name : List.of(OperationsFileReader.NAME, MiddlewareFileReader.NAME)) {
            if (chosen || folder.read(name).isPresent()) {
                continue;
            }
            if (resources.getResource("classpath:conn-config/" + name).exists()) {
                warnings.add("conn-config/" + name + " on the classpath is not read, because conn-config in the working"
                        + " directory replaces that whole folder. Keep all the files in one of the two.");
            }
            if (resources.getResource("classpath:" + name).exists()) {
                warnings.add(
                        name + " at the root of the classpath is not read. Move it to src/main/resources/conn-config.");
            }
            if (resources.getResource("file:" + name).exists()) {
                warnings.add(name + " in the working directory is not read. Move it into a folder named conn-config.");
            }
        }
        warnings.addAll(unshipped(folder));
        if (!chosen) {
            warnings.addAll(cookbooksElsewhere(folder, resources));
        }
        return warnings;
    }

    /** A folder of schemas, notes in Markdown and hidden files are expected beside the cookbooks. */
    private static List<String> unshipped(ConfigDirectory folder) {
        List<String> shipped = folder.cookbookFiles();
        Stream<String> files = folder.names(CookbookFileReader.FOLDER).stream()
                .filter(name -> !name.matches("(?is)|\\..*|.*\\.md|schemas"))
                .map(name -> CookbookFileReader.FOLDER + name)
                .filter(file -> !shipped.contains(file))
                .map(file ->
                        file + " is not read. A shipped cookbook lies directly in that folder, and its name ends in"
                                + " .json, .yaml or .yml.");
        Stream<String> folders = folder.names().stream()
                .filter(name -> shipped.isEmpty() && !name.equals("cookbooks") && name.matches("(?i)cook-?books?"))
                .map(name -> "The folder " + name + " is not read. To ship its cookbooks, name it cookbooks.");
        return Stream.concat(files, folders).toList();
    }

    private static List<String> cookbooksElsewhere(ConfigDirectory folder, ResourceLoader resources) {
        List<String> shipped = folder.cookbookFiles();
        return Stream.of("classpath:conn-config", "conn-config")
                .filter(place -> resources
                        .getResource(place.contains(":") ? place : "file:" + place + "/cookbooks")
                        .exists())
                .flatMap(place -> ConfigDirectory.find(place, resources.getClassLoader()).cookbookFiles().stream()
                        .filter(file -> !shipped.contains(file))
                        .map(file -> place + "/" + file + " is not read, because the other files of conn-config are "
                                + (place.contains(":") ? "in the working directory" : "on the classpath")
                                + ". Keep all the files in one of the two."))
                .toList();
    }

    private static List<String> misnamed(ConfigDirectory folder) {
        List<String> absent = Stream.of("config.json", OperationsFileReader.NAME, MiddlewareFileReader.NAME)
                .filter(name -> folder.read(name).isEmpty())
                .toList();
        return folder.names().stream()
                .flatMap(file -> {
                    String asJson = file.replaceFirst("\\.(ya?ml|json\\.txt|json\\.json)$", ".json");
                    Optional<String> meant = absent.contains(asJson)
                            ? Optional.of(asJson)
                            : SpellingSuggester.ofAnySpelling(asJson, absent);
                    return meant
                            .map(name -> file + " is not read. Write it as JSON, and name it " + name + ".")
                            .stream();
                })
                .toList();
    }
}
