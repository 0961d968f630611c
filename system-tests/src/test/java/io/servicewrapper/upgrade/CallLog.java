package io.servicewrapper.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The calls that {@link UpgradeService} has noted, in all processes. A write is named by its label and its input. */
record CallLog(Path folder) {

    record Call(String write, String key, ServiceVersion version, boolean refused) {}

    /** The run's calls that took effect, in their order. */
    List<Call> writes(String run) throws IOException {
        return calls(run).stream().filter(call -> !call.refused()).toList();
    }

    List<String> writesBy(ServiceVersion version, String run) throws IOException {
        return writes(run).stream()
                .filter(call -> call.version() == version)
                .map(Call::write)
                .toList();
    }

    /** The key of each call of this write, refused or not. */
    List<String> keys(String run, String write) throws IOException {
        return calls(run).stream()
                .filter(call -> call.write().equals(write))
                .map(Call::key)
                .toList();
    }

    /** These writes and no others were made, each once and under a key of its own. */
    void assertWrites(String run, String... expected) throws IOException {
        List<Call> writes = writes(run);
        assertThat(writes).as("the writes of %s", run).extracting(Call::write).containsExactlyInAnyOrder(expected);
        assertThat(writes).as("the keys of %s", run).extracting(Call::key).doesNotHaveDuplicates();
    }

    private List<Call> calls(String run) throws IOException {
        Path file = folder.resolve(UpgradeService.CALLS);
        String text = Files.exists(file) ? Files.readString(file) : "";
        return text.substring(0, text.lastIndexOf('\n') + 1)
                .lines()
                .map(line -> line.split("\t", -1))
                .filter(fields -> fields[0].equals(run))
                .map(fields -> new Call(
                        fields[1], fields[2], ServiceVersion.ofManifest(fields[3]), Boolean.parseBoolean(fields[4])))
                .toList();
    }
}
