package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.boot.settings.SettingsLoader;
import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.springframework.core.env.ConfigurableEnvironment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Makes and chooses the config files of profiles. */
@Command(
        name = "profile",
        description = "Creates or chooses a profile.",
        subcommands = {ConfigProfileCommand.UseProfile.class, ConfigProfileCommand.CreateProfile.class})
final class ConfigProfileCommand {

    @Command(name = "use", description = "Has config.PROFILE.json read whenever no Spring profile is active.")
    static final class UseProfile extends ConfigCommand.Subcommand {

        @Parameters(paramLabel = "PROFILE", description = "\"default\" stands for no profile.")
        String name = "";

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            LocalConfigEditor local = new LocalConfigEditor(environment, loader);
            List<String> known = new ConfigProfiles(environment, loader).withFiles();
            if (!name.equals("default") && !known.contains(name)) {
                throw new SetupException("There is no config." + name + ".json." + SpellingSuggester.hint(name, known)
                        + " Make one with \"config profile create\".");
            }
            local.set(SettingsLoader.PROFILE, name);
            terminal.note("Set " + SettingsLoader.PROFILE + " to " + name + " in " + local.file());
            if (environment.getActiveProfiles().length > 0) {
                terminal.note("It has no effect here, since a Spring profile is active.");
            }
            new SettingsView(environment)
                    .overriding(SettingsLoader.PROFILE)
                    .ifPresent(setting ->
                            terminal.note("It has no effect here, since this source is stronger: " + setting.origin()));
            return OK;
        }
    }

    @Command(name = "create", description = "Writes an empty config.PROFILE.json.")
    static final class CreateProfile extends ConfigCommand.Subcommand {

        @Parameters(paramLabel = "PROFILE", description = "Letters, digits, hyphens and underscores.")
        String name = "";

        @Override
        int run(ConfigurableEnvironment environment, ClassLoader loader, CommandOutput terminal) {
            if (!name.matches("[A-Za-z0-9]([\\w-]*[A-Za-z0-9])?") || name.matches("(?i)local|default")) {
                throw new SetupException("A profile's name has letters and digits, with hyphens or underscores between"
                        + " them, and is neither \"local\" nor \"default\". Choose another.");
            }
            ConfigDirectory folder = ConfigDirectory.of(environment, loader);
            Path file = folder.directory().resolve("config." + name + ".json");
            if (folder.hasPackagedFiles()) {
                throw new SetupException("conn-config is inside the jar, and " + file + " would hide all its files."
                        + " Add the file to the sources, or name a folder with wrapper.config-dir.");
            }
            try {
                Files.createDirectories(folder.directory());
                Files.writeString(file, "{}\n", StandardOpenOption.CREATE_NEW);
            } catch (FileAlreadyExistsException e) {
                throw new SetupException(e.getFile() + " is there already. Edit it, or choose another name.");
            } catch (IOException e) {
                throw new SetupException(file + " cannot be written (" + e + "). Let this user write to its folder.");
            }
            terminal.note("Created " + file);
            return OK;
        }
    }
}
