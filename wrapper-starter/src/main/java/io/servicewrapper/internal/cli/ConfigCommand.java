package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.cli.SettingsView.Setting;
import io.servicewrapper.internal.support.SetupException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.core.env.ConfigurableEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Shows and changes settings. No part of it starts the application, so all work while the settings are wrong. */
@Command(
        name = "config",
        description = "Shows and changes settings. Secrets are masked.",
        subcommands = {
            ConfigCommand.Show.class, ConfigCommand.Get.class, ConfigCommand.SetValue.class,
            ConfigCommand.Unset.class, ConfigCommand.ListProfiles.class, ConfigCommand.Diff.class,
            ConfigCommand.Dump.class, ConfigProfileCommand.class
        })
final class ConfigCommand {

    private static void print(List<Setting> settings, CommandOutput terminal) {
        terminal.table(settings.stream().map(each -> row(each.key(), each)).toList());
    }

    private static void noteProblems(CommandOutput terminal, SettingsView... views) {
        Stream.of(views)
                .flatMap(view -> view.problems().stream())
                .distinct()
                .forEach(problem -> terminal.note("Stops start-up: " + problem));
    }

    private static List<String> row(String key, Setting setting) {
        return List.of(key, setting.value(), "(" + setting.origin() + ")");
    }

    /** A subcommand, which works on the settings without starting the application. */
    abstract static class Subcommand implements ServiceCommand {
        @Override
        public CommandRequest prepare(CommandOutput terminal) {
            return new CommandRequest.Inspect((environment, loader) -> run(environment, loader, terminal));
        }

        /** Gives the exit code. */
        abstract int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal);
    }

    /** A subcommand that is about one setting. */
    abstract static class KeyCommand extends Subcommand {
        @Parameters(
                index = "0",
                paramLabel = "KEY",
                description = "Such as wrapper.mq.prefetch, or mq.prefetch for short.")
        String key = "";
    }

    @Command(name = "show", description = "Lists the settings in force, each with its origin.")
    static final class Show extends Subcommand {

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            SettingsView view = new SettingsView(environment);
            print(view.all(), terminal);
            noteProblems(terminal, view);
            return OK;
        }
    }

    @Command(name = "dump", description = "Prints the settings in force as JSON, in the form of config.json.")
    static final class Dump extends Subcommand {

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            SettingsView view = new SettingsView(environment);
            terminal.result(ConfigDump.of(view.all()));
            noteProblems(terminal, view);
            return OK;
        }
    }

    @Command(name = "get", description = "Prints one value, or lists a group. Exits with 1 if it is not set.")
    static final class Get extends KeyCommand {

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            String full = SettingsView.fullKey(key);
            SettingsView view = new SettingsView(environment);
            Optional<Setting> one = view.get(full);
            List<Setting> group = view.below(full);
            if (one.isPresent()) {
                terminal.out().println(one.get().value());
                terminal.note("Origin: " + one.get().origin());
            } else if (group.isEmpty()) {
                terminal.note(full + " is not set." + SettingsView.hint(full));
                noteProblems(terminal, view);
                return FAILED;
            } else {
                print(group, terminal);
            }
            return OK;
        }
    }

    @Command(name = "set", description = "Checks a value and writes it to " + ConfigDirectory.LOCAL + ".")
    static final class SetValue extends KeyCommand {

        @Parameters(index = "1", paramLabel = "VALUE", description = "A list is comma-separated.")
        String value = "";

        /** Taken here, since the parser's own refusal would quote them, and they may be part of a password. */
        @Parameters(index = "2..*", hidden = true)
        List<String> surplus = new ArrayList<>();

        @Override
        public CommandRequest prepare(CommandOutput terminal) {
            if (!surplus.isEmpty()) {
                throw new SetupException("config set takes one KEY and one VALUE. Put quotes around a value that has"
                        + " spaces, and commas between the items of a list.");
            }
            return super.prepare(terminal);
        }

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            String full = SettingsView.fullKey(key);
            LocalConfigEditor local = new LocalConfigEditor(environment, loader);
            local.set(full, value);
            terminal.note("Set " + full + " in " + local.file());
            new SettingsView(environment)
                    .overriding(full)
                    .ifPresent(setting ->
                            terminal.note("It has no effect here, since this source is stronger: " + setting.origin()));
            return OK;
        }
    }

    @Command(name = "unset", description = "Removes a value from " + ConfigDirectory.LOCAL + ".")
    static final class Unset extends KeyCommand {

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            String full = SettingsView.fullKey(key);
            LocalConfigEditor local = new LocalConfigEditor(environment, loader);
            if (local.unset(full)) {
                terminal.note("Removed " + full + " from " + local.file());
                return OK;
            }
            terminal.note(full + " is not in " + local.file() + "."
                    + new SettingsView(environment)
                            .get(full)
                            .map(setting -> " Its origin: " + setting.origin())
                            .orElse(SettingsView.hint(full)));
            return FAILED;
        }
    }

    @Command(name = "profiles", description = "Lists the profiles that have a config file or are active.")
    static final class ListProfiles extends Subcommand {

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            ConfigProfiles profiles = new ConfigProfiles(environment, loader);
            List<String> filed = profiles.withFiles();
            List<List<String>> rows = Stream.concat(filed.stream(), profiles.active().stream())
                    .distinct()
                    .map(name -> List.of(
                            name,
                            filed.contains(name) ? "config." + name + ".json" : "-",
                            profiles.active().contains(name) ? "active" : ""))
                    .toList();
            terminal.table(rows);
            if (rows.isEmpty()) {
                terminal.note("No profile is active, and there is no conn-config/config.PROFILE.json.");
            }
            return OK;
        }
    }

    @Command(
            name = "diff",
            description = "Lists what differs between two profiles, or between the settings in force and one.")
    static final class Diff extends Subcommand {

        @Parameters(arity = "1..2", paramLabel = "PROFILE", description = "\"default\" stands for no profile.")
        List<String> names = new ArrayList<>();

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            ConfigProfiles profiles = new ConfigProfiles(environment, loader);
            SettingsView from = names.size() == 1 ? new SettingsView(environment) : profiles.view(names.get(0));
            SettingsView to = profiles.view(names.get(names.size() - 1));
            List<List<String>> rows = new ArrayList<>();
            for (String key : from.differences(to)) {
                from.get(key).ifPresent(each -> rows.add(row("- " + key, each)));
                to.get(key).ifPresent(each -> rows.add(row("+ " + key, each)));
            }
            terminal.table(rows);
            if (rows.isEmpty()) {
                terminal.note("No setting differs.");
            }
            noteProblems(terminal, from, to);
            return OK;
        }
    }
}
