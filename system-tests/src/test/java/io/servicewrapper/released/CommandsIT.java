package io.servicewrapper.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.servicewrapper.system.Jars;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The commands of each release keep their flags and exit codes, as hello-service's jar shows them. */
class CommandsIT {

    private static final Pattern FLAG = Pattern.compile("(?m)^ {2,6}(?:(-\\w), )?(--?[\\w-]+)(=?)");
    private static final Pattern SUBCOMMAND = Pattern.compile("(?m)^  ([a-z][\\w-]*) ");

    /** FOLDER stands for an empty folder of the command's own. The saga waits for a signal that never comes. */
    private static final List<String> COMMAND_LINES = List.of(
            "run examples/hello.json --input {\"user_name\":\"Ada\"} --timeout 1m",
            "run examples/hello.json --input {\"user_name\":{}}",
            "run examples/saga.json --timeout 100ms",
            "run examples/no-such-file.json",
            "run examples/hello.json --no-such-flag",
            "call good-day --name Ada",
            "call good-day --input {}",
            "call no-such-operation",
            "check",
            "check examples/hello.json examples/order.json",
            "check LICENSE",
            "operations",
            "openapi",
            "config get mq.prefetch",
            "config get content.retention",
            "config set mq.prefetch 5 --wrapper.config-dir=FOLDER",
            "config set mq.prefetch many --wrapper.config-dir=FOLDER",
            "config unset mq.prefetch --wrapper.config-dir=FOLDER",
            "config profiles",
            "config diff default",
            "runn --server.address=127.0.0.1 --server.port=0",
            "--wrapper.mq.prefetch=many --server.address=127.0.0.1 --server.port=0");

    private final ApiFacts facts = new ApiFacts();

    @TempDir
    Path folder;

    @Test
    void everyCommandAndFlagIsStillThere() throws Exception {
        noteHelp(List.of());
        facts.assertKeepsReleased("flags.tsv");
    }

    @Test
    void exitCodesStayTheSame() throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(2);
        try {
            Map<String, Future<Jars.Outcome>> outcomes = new TreeMap<>();
            for (String line : COMMAND_LINES) {
                String own = Files.createTempDirectory(folder, "config").toString();
                String[] words = Stream.of(line.split(" "))
                        .map(word -> word.replace("FOLDER", own))
                        .toArray(String[]::new);
                outcomes.put(line, pool.submit(() -> Jars.command(Map.of(), words)));
            }
            for (var outcome : outcomes.entrySet()) {
                facts.put(
                        "exit code of " + outcome.getKey(),
                        outcome.getValue().get().exitCode());
            }
        } finally {
            pool.shutdownNow();
        }
        facts.assertKeepsReleased("exit-codes.tsv");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void ctrlCGivesTheSameExitCode() throws Exception {
        Path output = folder.resolve("output");
        ProcessBuilder run = Jars.commandProcess(Map.of(), "run", "examples/saga.json");
        // A build that runs in the background ignores SIGINT, and its children would inherit that.
        run.command().addAll(0, List.of("env", "--default-signal=INT"));
        Process process =
                run.redirectErrorStream(true).redirectOutput(output.toFile()).start();
        try {
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> Files.readString(output).contains("approval") || !process.isAlive());
            assertThat(process.isAlive()).as(Files.readString(output)).isTrue();
            new ProcessBuilder("sh", "-c", "kill -INT " + process.pid()).start().waitFor();
            assertThat(process.waitFor(1, TimeUnit.MINUTES)).isTrue();
            facts.put("exit code of run after Ctrl-C", process.exitValue());
        } finally {
            process.destroyForcibly();
        }
        facts.assertKeepsReleased("interrupt.tsv");
    }

    private void noteHelp(List<String> command) throws Exception {
        Jars.Outcome help = Jars.command(Map.of(), with(command, "--help").toArray(String[]::new));
        facts.put("exit code of " + String.join(" ", with(command, "--help")), help.exitCode());
        for (MatchResult flag : FLAG.matcher(help.out()).results().toList()) {
            String kind = flag.group(3).isEmpty() ? "a switch" : "a flag with a value";
            for (String name : new String[] {flag.group(1), flag.group(2)}) {
                if (name != null) {
                    facts.put(String.join(" ", with(command, name)), kind);
                }
            }
        }
        String[] aroundHeading = help.out().split("Commands:", 2);
        if (aroundHeading.length == 2) {
            for (MatchResult name :
                    SUBCOMMAND.matcher(aroundHeading[1]).results().toList()) {
                noteHelp(with(command, name.group(1)));
            }
        }
    }

    private static List<String> with(List<String> words, String last) {
        return Stream.concat(words.stream(), Stream.of(last)).toList();
    }
}
