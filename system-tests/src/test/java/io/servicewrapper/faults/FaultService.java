package io.servicewrapper.faults;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.StepContext;
import io.servicewrapper.Workflows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** The application under test. Its handlers note each call in a file, which {@link HandlerCallLog} reads. */
@EnableAutoConfiguration
@Import(BankOperations.class)
@RestController
class FaultService {

    /** The label tells apart the places in one run that call a handler. */
    record Job(String label, int value) {}

    record Result(int value) {}

    /** An operation that only instances of a later deployment have. */
    static class AddedOperation {
        @OperationHandler("added")
        Result added(Job job) {
            return new Result(job.value() + 1);
        }
    }

    private final Path folder;
    private final Workflows workflows;

    FaultService(@Value("${faults.folder}") String folder, Workflows workflows) {
        this.folder = Path.of(folder);
        this.workflows = workflows;
    }

    public static void main(String[] args) {
        SpringApplication.run(FaultService.class, args);
    }

    @Bean
    @ConditionalOnBooleanProperty("faults.added-operation")
    static AddedOperation addedOperation() {
        return new AddedOperation();
    }

    /** Three to five invoices, each as its name and its amount. Which, in what order and for how much differs each time. */
    @OperationHandler("list-invoices")
    Map<String, List<String>> listInvoices() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        List<String> names = new ArrayList<>(List.of("A", "B", "C", "D", "E", "F"));
        Collections.shuffle(names, random);
        return Map.of(
                "invoices",
                names.stream()
                        .limit(random.nextInt(3, 6))
                        .map(name -> name + ":" + random.nextInt(1_000_000))
                        .toList());
    }

    @OperationHandler("increment")
    Result increment(Job job, StepContext step) throws IOException {
        String line = String.join("\t", step.workflowId(), job.label(), step.idempotencyKey(), "" + step.attempt());
        // One unbuffered append, so that lines neither mix nor go down with the process.
        Files.writeString(folder.resolve(HandlerCallLog.FILE), line + "\n", CREATE, APPEND);
        return new Result(job.value() + 1);
    }

    @OperationHandler("fail-once")
    Result failOnce(Job job, StepContext step) throws IOException {
        Result result = increment(job, step);
        if (step.attempt() == 1) {
            throw new OperationException(503, "NOT_YET", "The first attempt always fails");
        }
        return result;
    }

    @OperationHandler("nap")
    Result nap(Job job, StepContext step) throws IOException, InterruptedException {
        Result result = increment(job, step);
        Thread.sleep(job.value());
        return result;
    }

    /** Runs until {@link HandlerCallLog#release}, and ignores interrupts. */
    @OperationHandler("hold")
    Result hold(Job job, StepContext step) throws IOException {
        Result result = increment(job, step);
        while (!Files.exists(folder.resolve(step.workflowId()))) {
            Thread.interrupted();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
        return result;
    }

    /** Exits the first time, and halts from then on. */
    @OperationHandler("halt")
    @SuppressWarnings("SystemExitOutsideMain")
    void halt(Job job, StepContext step) throws IOException, InterruptedException {
        nap(job, step);
        // An exit runs the orderly shutdown, which must not clear this step of blame.
        if (Files.notExists(folder.resolve(step.workflowId()))) {
            Files.createFile(folder.resolve(step.workflowId()));
            System.exit(1);
        }
        Runtime.getRuntime().halt(1);
    }

    @OperationHandler("shout")
    void shout(Job job) {
        throw new OperationException(409, "LOUD", "!".repeat(job.value()));
    }

    /** Many short texts, of which none is offloaded by itself. */
    @OperationHandler("inflate")
    Map<String, List<String>> inflate(Job job) {
        return Map.of("lines", Collections.nCopies(job.value(), "x".repeat(1000)));
    }

    @OperationHandler("measure")
    Result measure(JsonNode input) {
        JsonNode value = input.path("of");
        return new Result(value.isString() ? value.asString().length() : value.size());
    }

    /** Gives the id of a new run, or the code of the refusal. */
    @GetMapping("/submit")
    String submit() {
        try {
            return workflows
                    .submit("{\"steps\": [{\"service\": \"orders\", \"operation\": \"measure\"}]}")
                    .join();
        } catch (CompletionException e) {
            return ((OperationException) e.getCause()).code();
        }
    }
}
