package io.servicewrapper.internal.cli;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.OperationException;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.document.UserFileReader;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Runs a cookbook and prints its final record. */
@Command(
        name = "run",
        description = "Runs a cookbook and prints its final record.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            "0:The run completed.",
            "1:The run failed, was refused or did not end in time.",
            "2:Bad usage or settings."
        })
final class RunCommand implements ServiceCommand {

    private static final long NOTICE_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final String AFTERWARDS = "On RabbitMQ the run goes on until it ends or is cancelled.";

    @Parameters(
            paramLabel = "COOKBOOK",
            description = "A JSON or YAML file, or the name of a shipped cookbook as OPERATION or SERVICE/OPERATION.")
    String cookbook = "";

    @Option(
            names = "--input",
            paramLabel = "JSON|@FILE",
            description = "An object whose fields override those of the cookbook's api_input.")
    @Nullable
    String input;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "How long to wait, such as 30s. By default there is no limit.")
    @Nullable
    String timeout;

    @Override
    public CommandRequest prepare(CommandOutput terminal) {
        List<String> problems = new ArrayList<>();
        Optional<NamedOperation> named = NamedOperation.of(cookbook);
        Optional<CookbookFile> written = collect(
                named.isPresent() ? null : cookbook,
                name -> new CookbookFile(name, UserFileReader.bytes(name)),
                problems);
        Optional<ObjectNode> fields = collect(input, InputOption::read, problems);
        Optional<Duration> limit = collect(timeout, RunCommand::readTimeout, problems);
        if (!problems.isEmpty()) {
            throw new SetupException(problems);
        }
        return new CommandRequest.Start(CommandRequest.BrokerUse.NEEDED, true, context -> {
            JsonNode given = fields.orElseGet(Json::object);
            CookbookFile file;
            try {
                file = written.orElseGet(() -> named.orElseThrow().caller(context, given));
            } catch (FailureException e) {
                terminal.note(e.failure().message() + " (" + e.failure().code() + ")");
                terminal.result(e.failure().toJson());
                return FAILED;
            }
            if (written.isPresent()) {
                ShippedFile.of(cookbook)
                        .ifPresent(shipped -> terminal.note(cookbook
                                + " runs as a plain cookbook, without its \"input\" contract. To start the one that this service ships, use: run "
                                + shipped.name()));
            }
            try {
                return run(context, file, given, limit, terminal);
            } catch (CompletionException e) {
                if (context instanceof ConfigurableApplicationContext closing && closing.isClosed()) {
                    terminal.note("Interrupted before the final record came. " + AFTERWARDS);
                } else {
                    explain(requireNonNullElse(e.getCause(), e), file, terminal);
                }
                return FAILED;
            }
        });
    }

    private static int run(
            ApplicationContext context,
            CookbookFile file,
            JsonNode fields,
            Optional<Duration> limit,
            CommandOutput terminal) {
        String id = file.workflowId();
        Supplier<CompletableFuture<JsonNode>> submit = () -> {
            CompletableFuture<JsonNode> run = context.getBean(Workflows.class).run(file.withWorkflowId(id), fields);
            return limit.map(time -> run.orTimeout(time.toMillis(), TimeUnit.MILLISECONDS))
                    .orElse(run);
        };
        Cookbook cookbook;
        try {
            cookbook = file.checked(context.getBean(RunLimits.class));
        } catch (FailureException e) {
            // The record of a refusal is made here, and nothing is sent.
            FinalRecord record = new FinalRecord(submit.get().join());
            CookbookFile.faults(record.json()).forEach(fault -> terminal.note(file.describe(fault)));
            terminal.result(record.json());
            return record.hasCompletedStatus() ? OK : FAILED;
        }
        FinalRecord record;
        try (RunProgressPrinter progress = new RunProgressPrinter(context, cookbook, id, terminal)) {
            terminal.note("Run " + id);
            record = follow(submit.get(), progress, terminal);
        }
        boolean completed = record.hasCompletedStatus();
        if (!completed) {
            blame(record, cookbook, file, terminal);
        }
        terminal.result(record.json());
        return completed ? OK : FAILED;
    }

    private static FinalRecord follow(
            CompletableFuture<JsonNode> run, RunProgressPrinter progress, CommandOutput terminal) {
        long start = System.nanoTime();
        boolean noticed = false;
        while (!run.isDone()) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(25));
            progress.print();
            if (!noticed && !progress.anyHeard() && System.nanoTime() - start > NOTICE_NANOS) {
                noticed = true;
                terminal.note("No step has been reported yet. Are the broker and each service that the cookbook"
                        + " names running? On RabbitMQ this command runs no step itself.");
            }
        }
        FinalRecord record = new FinalRecord(run.join());
        progress.finish(record);
        return record;
    }

    private static void blame(FinalRecord record, Cookbook cookbook, CookbookFile file, CommandOutput terminal) {
        String path = cookbook.find(record.stepId().asString(""))
                .map(node -> node.step().header().path())
                .orElse("");
        terminal.note(file.describe(new DocumentFault(
                path,
                record.errorMessage().asString("") + " (" + record.errorCode().asString("") + ")")));
    }

    private void explain(Throwable failure, CookbookFile file, CommandOutput terminal) {
        if (failure instanceof TimeoutException) {
            terminal.note("No final record came within " + timeout + ". " + AFTERWARDS);
        } else if (failure instanceof OperationException refusal) {
            String place = refusal.code().equals(ErrorCode.BROKER_UNAVAILABLE.name()) ? "" : file.place("");
            terminal.note(place + refusal.getMessage() + " (" + refusal.code() + ")");
        } else {
            terminal.note(cookbook + ": the run could not be followed: " + failure);
        }
    }

    private static Duration readTimeout(String argument) {
        SetupException wrong = new SetupException("--timeout takes a duration above zero, such as 30s or 5m.");
        try {
            Duration duration = DurationStyle.detectAndParse(argument);
            if (duration.toMillis() > 0) {
                return duration;
            }
        } catch (IllegalArgumentException | ArithmeticException e) {
            wrong.addSuppressed(e);
        }
        throw wrong;
    }

    private static <T> Optional<T> collect(
            @Nullable String argument, Function<String, T> reader, List<String> problems) {
        try {
            return Optional.ofNullable(argument).map(reader);
        } catch (SetupException e) {
            problems.addAll(e.problems());
            return Optional.empty();
        }
    }
}
