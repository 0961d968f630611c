package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.support.SetupException;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Tells a command from the application's own arguments, and parses it. */
@Command(
        name = "java -jar SERVICE.jar",
        description = "With no command, the service serves. Settings such as --wrapper.mq.url=URL may stand anywhere.",
        footer = "%nExit codes: 0 done, 1 the run, call or check failed, 2 bad usage or settings.",
        subcommands = {
            RunCommand.class,
            CallCommand.class,
            CheckCommand.class,
            OperationsCommand.class,
            OpenApiCommand.class,
            ConfigCommand.class
        })
final class CommandParser {

    private static final List<String> NAMES = List.of("run", "call", "check", "operations", "openapi", "config");
    private static final List<String> HELP = List.of("help", "--help", "-h");

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Shows this help.")
    boolean help;

    static CommandRequest parse(CommandLineArguments arguments, CommandOutput terminal) {
        List<String> words = new ArrayList<>(arguments.words());
        if (words.isEmpty()) {
            return new CommandRequest.Serve();
        }
        String first = words.get(0);
        if (HELP.contains(first) && (words.size() == 1 || NAMES.contains(words.get(1)))) {
            words.remove(0);
            words.add("--help");
        } else if (!NAMES.contains(first) && !followsSetting(arguments)) {
            return noCommand(first, terminal);
        }
        if (words.size() > 3
                && words.subList(0, 2).equals(List.of("config", "set"))
                && Collections.disjoint(words, List.of("--", "-h", "--help"))) {
            // The value may be a token that starts with a hyphen.
            words.add(3, "--");
        }
        CommandLine line = new CommandLine(new CommandParser())
                .setExpandAtFiles(false)
                .setUsageHelpWidth(100)
                .setOut(terminal.out())
                .setErr(terminal.err());
        try {
            checkForm(arguments);
            return request(line.parseArgs(words.toArray(String[]::new)), arguments, terminal);
        } catch (ParameterException e) {
            terminal.note(e.getMessage() + hint(e));
            e.getCommandLine().usage(terminal.err());
        } catch (SetupException e) {
            e.problems().forEach(terminal.err()::println);
        }
        return new CommandRequest.Exit(ServiceCommand.BAD_USAGE);
    }

    private static CommandRequest request(ParseResult parsed, CommandLineArguments arguments, CommandOutput terminal) {
        List<CommandLine> chain = parsed.asCommandLineList();
        CommandLine last = chain.get(chain.size() - 1);
        Object command = last.getCommand();
        if (command instanceof CallCommand call && !call.operation.isEmpty()) {
            return call.prepare(arguments, last.isUsageHelpRequested(), terminal);
        }
        if (CommandLine.printHelpIfRequested(parsed)) {
            return new CommandRequest.Exit(ServiceCommand.OK);
        }
        if (command instanceof ServiceCommand runnable) {
            return runnable.prepare(terminal);
        }
        throw new ParameterException(last, "Missing " + (command instanceof CallCommand ? "OPERATION" : "COMMAND"));
    }

    /** In {@code --wrapper.config-dir conf run}, the first word was meant as a value. Serving would hang a script. */
    private static boolean followsSetting(CommandLineArguments arguments) {
        return arguments.withoutValue().isPresent()
                && arguments.words().stream().skip(1).limit(1).anyMatch(NAMES::contains);
    }

    /** A word that is far from all commands is the application's own. */
    private static CommandRequest noCommand(String word, CommandOutput terminal) {
        String lower = word.toLowerCase(Locale.ROOT);
        Optional<String> meant = NAMES.contains(lower)
                ? Optional.of(lower)
                : SpellingSuggester.of(lower, NAMES).filter(name -> !word.startsWith("-"));
        if (meant.isEmpty()) {
            return new CommandRequest.Serve();
        }
        terminal.note("\"" + word + "\" is not a command. Did you mean \"" + meant.get()
                + "\"? If the word is for the application itself, put -- before it.");
        return new CommandRequest.Exit(ServiceCommand.BAD_USAGE);
    }

    private static void checkForm(CommandLineArguments arguments) {
        arguments.withoutValue().ifPresent(setting -> {
            throw new SetupException(setting + " has no value. Write a setting as " + setting + "=VALUE.");
        });
        for (String argument : Stream.of(arguments.words(), arguments.settings(), arguments.fields())
                .flatMap(List::stream)
                .toList()) {
            // The JVM has already replaced the bytes that the locale cannot read.
            if (argument.indexOf('\uFFFD') >= 0) {
                throw new SetupException("An argument holds characters that this locale cannot read."
                        + " Write it in UTF-8 and set LC_ALL=C.UTF-8, or give the input as --input @FILE.");
            }
            if (argument.startsWith("--=")) {
                throw new SetupException("A flag has no name. Write it as --name=VALUE.");
            }
        }
    }

    private static String hint(ParameterException failure) {
        if (!(failure instanceof UnmatchedArgumentException unmatched)
                || unmatched.getUnmatched().isEmpty()) {
            return "";
        }
        CommandLine command = failure.getCommandLine();
        List<String> known = new ArrayList<>(command.getSubcommands().keySet());
        known.addAll(command.getCommandSpec().optionsMap().keySet());
        String hint = SpellingSuggester.hint(unmatched.getUnmatched().get(0).split("=", 2)[0], known);
        return hint.isEmpty() ? "" : "." + hint;
    }
}
