package io.servicewrapper.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.fail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** What a test has seen of one part of today's API. In a release's file, each line is a subject, a tab and its value. */
final class ApiFacts {

    private final Map<String, String> values = new TreeMap<>();

    void put(String subject, Object value) {
        values.put(subject, String.valueOf(value));
    }

    void putPresent(String subject) {
        put(subject, "present");
    }

    /** Fails for each fact of a release that is gone or has changed. New facts pass. */
    void assertKeepsReleased(String fileName) throws IOException {
        String text = values.entrySet().stream()
                .map(fact -> fact.getKey() + "\t" + fact.getValue() + "\n")
                .collect(Collectors.joining());
        ReleaseFiles.recordIfAsked(fileName, text.getBytes(UTF_8));
        for (Path file : ReleaseFiles.named(fileName)) {
            List<String> breaks = breaksOf(Files.readAllLines(file));
            if (!breaks.isEmpty()) {
                fail(
                        "This breaks users of %s. Restore what it had, and put anything new beside it:%n  %s",
                        ReleaseFiles.versionOf(file), String.join("\n  ", breaks));
            }
        }
    }

    List<String> breaksOf(List<String> releasedLines) {
        List<String> breaks = new ArrayList<>();
        for (String line : releasedLines) {
            String[] fact = line.split("\t", 2);
            String today = values.get(fact[0]);
            if (today == null) {
                breaks.add(fact[0] + ": is gone");
            } else if (!today.equals(fact[1])) {
                breaks.add(fact[0] + ": was " + fact[1] + ", and is now " + today);
            }
        }
        return breaks;
    }
}
