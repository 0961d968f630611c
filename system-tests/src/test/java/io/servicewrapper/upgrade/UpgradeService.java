package io.servicewrapper.upgrade;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.StepContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** The application that runs on both versions, so it may use only the API of 0.1.0. It notes each call in a file. */
@EnableAutoConfiguration
class UpgradeService {

    static final String CALLS = "calls.tsv";
    static final String MENDED = "mended";

    /** A write whose value is {@code failsAt} is refused until the file {@link #MENDED} exists. */
    record Job(String label, int value, Integer failsAt) {}

    record Result(int value) {}

    private final Path folder;

    UpgradeService(@Value("${upgrade.folder}") String folder) {
        this.folder = Path.of(folder);
    }

    public static void main(String[] args) {
        SpringApplication.run(UpgradeService.class, args);
    }

    @OperationHandler("increment")
    Result increment(Job job, StepContext step) throws IOException {
        boolean refused =
                job.failsAt() != null && job.failsAt() == job.value() && Files.notExists(folder.resolve(MENDED));
        // The version comes from the jar that was loaded, so a wrong class path cannot pass for the release.
        String version = StepContext.class.getPackage().getImplementationVersion();
        String line = String.join(
                "\t", step.workflowId(), job.label() + "=" + job.value(), step.idempotencyKey(), version, "" + refused);
        // One unbuffered append, so that the lines of two processes do not mix.
        Files.writeString(folder.resolve(CALLS), line + "\n", CREATE, APPEND);
        if (refused) {
            throw new OperationException(409, "REFUSED", "Not yet mended");
        }
        return new Result(job.value() + 1);
    }
}
