package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.origin.Origin;

/**
 * The warning for a key under {@code wrapper} that is no setting. Outside the config files such a key may be the
 * application's own, so there only a near miss warns.
 */
final class UnknownSettingWarning {

    private UnknownSettingWarning() {}

    static Optional<String> of(ConfigurationPropertyName name, ConfigurationProperty property) {
        return KnownSettingKeys.WRAPPER.isAncestorOf(name)
                ? KnownSettingKeys.unknownKey(name)
                        .filter(key -> KnownSettingKeys.fault(name).isEmpty())
                        .flatMap(key -> warning(name, key, PropertySourceReader.origin(property)))
                : Optional.empty();
    }

    private static Optional<String> warning(
            ConfigurationPropertyName name, KnownSettingKeys.UnknownKey key, @Nullable Origin origin) {
        Optional<String> hint = key.known().stream()
                .filter(known -> SpellingSuggester.of(
                                SpellingSuggester.letters(name.getElement(key.index(), Form.UNIFORM)),
                                List.of(SpellingSuggester.letters(known)))
                        .isPresent())
                .findFirst()
                .map(SpellingSuggester::didYouMean);
        String ignored = ": unknown key, which is ignored.";
        if (!(origin instanceof SettingOrigin file)) {
            return hint.map(meant -> name + " (" + PropertySourceReader.words(origin) + ")" + ignored + meant);
        }
        // Spring's name has lost a leading _ or $, so the key is taken from the path as the file spells it.
        String[] place = file.words().split(", ", 2);
        List<String> path = List.of(place[place.length - 1].split("\\.", -1));
        int end = Math.min(path.size(), key.index() + (path.get(0).equals("service") ? 0 : 1));
        String written = String.join(".", path.subList(0, end)).replaceFirst("(\\[\\d+])+$", "");
        return JsonObjectReader.isAnnotation(written.substring(written.lastIndexOf('.') + 1))
                ? Optional.empty()
                : Optional.of(place[0] + ", " + written + ignored
                        + hint.orElse(" Use one of " + key.known() + ", or begin a key of your own with \"x-\""));
    }
}
