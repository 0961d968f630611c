package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** What the handlers of {@link FaultService} have noted, in all processes. */
record HandlerCallLog(Path folder) {

    static final String FILE = "calls.tsv";

    record Call(String run, String label, String key, int attempt) {}

    List<Call> of(Collection<SubmittedRun> runs) throws IOException {
        Set<String> ids = runs.stream().map(SubmittedRun::id).collect(Collectors.toSet());
        Path file = folder.resolve(FILE);
        String text = Files.exists(file) ? Files.readString(file) : "";
        return text.substring(0, text.lastIndexOf('\n') + 1)
                .lines()
                .map(line -> line.split("\t", -1))
                .filter(fields -> ids.contains(fields[0]))
                .map(fields -> new Call(fields[0], fields[1], fields[2], Integer.parseInt(fields[3])))
                .toList();
    }

    void awaitCount(SubmittedRun run, int count) {
        FaultEnvironment.until(
                count + " calls for " + run.id(), () -> of(List.of(run)).size() >= count);
    }

    /** Lets the run's {@code hold} steps return. */
    void release(SubmittedRun run) throws IOException {
        Files.writeString(folder.resolve(run.id()), "");
    }

    /** Every write was made, always under one key, and no two writes share a key. */
    void assertOneKeyForEachWrite(Collection<SubmittedRun> runs) throws IOException {
        Map<String, Set<String>> keys = of(runs).stream()
                .collect(Collectors.groupingBy(
                        call -> call.run() + " " + call.label(), Collectors.mapping(Call::key, Collectors.toSet())));
        assertThat(keys.keySet())
                .isEqualTo(runs.stream()
                        .flatMap(run -> run.writes().stream().map(label -> run.id() + " " + label))
                        .collect(Collectors.toSet()));
        assertThat(keys).allSatisfy((write, used) -> assertThat(used).as(write).hasSize(1));
        assertThat(keys.values()).doesNotHaveDuplicates();
    }

    void assertNothingRanTwice(Collection<SubmittedRun> runs) throws IOException {
        assertThat(of(runs)).isNotEmpty().doesNotHaveDuplicates();
    }
}
