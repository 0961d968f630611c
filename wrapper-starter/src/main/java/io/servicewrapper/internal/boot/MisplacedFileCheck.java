package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.operation.MiddlewareFileReader;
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
        return warnings;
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
