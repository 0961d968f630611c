package io.servicewrapper.internal.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The command line, sorted by whom each part is for. Spring would take every flag for a property.
 *
 * @param words the command with its options and parameters
 * @param settings for Spring
 * @param fields all that follows the operation of a {@code call}, but for settings
 */
record CommandLineArguments(List<String> words, List<String> settings, List<String> fields) {

    private static final Pattern SETTING = Pattern.compile("(?s)--([\\w-]+\\.[^=]+|debug|trace)(=.*)?");
    private static final String OF_SPRING = "--(wrapper|spring|server|management|logging)\\.[^=]+";
    private static final Pattern SETTING_AMONG_FIELDS = Pattern.compile("(?s)" + OF_SPRING + "=.*");

    /** A setting that is written like an option, with a space or nothing in place of {@code =VALUE}. */
    Optional<String> withoutValue() {
        return settings.stream().filter(setting -> setting.matches(OF_SPRING)).findFirst();
    }

    static CommandLineArguments of(String... all) {
        List<String> words = new ArrayList<>();
        List<String> settings = new ArrayList<>();
        List<String> fields = new ArrayList<>();
        boolean literal = false;
        boolean inFields = false;
        for (String argument : all) {
            literal |= argument.equals("--");
            if (!literal
                    && (inFields ? SETTING_AMONG_FIELDS : SETTING)
                            .matcher(argument)
                            .matches()) {
                settings.add(argument);
            } else if (inFields) {
                fields.add(argument);
            } else {
                inFields = !words.isEmpty()
                        && words.get(0).equals(CallCommand.NAME)
                        && !argument.startsWith("-")
                        && !words.get(words.size() - 1).equals("--input");
                words.add(argument);
            }
        }
        return new CommandLineArguments(words, settings, fields);
    }
}
