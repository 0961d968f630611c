package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Recovers non-ASCII arguments from Linux. With no locale, as in a container or under cron, the JVM drops those
 * letters.
 */
final class Utf8Arguments {

    private Utf8Arguments() {}

    static String[] restore(String[] given) {
        if (Stream.of(given).noneMatch(argument -> argument.contains("\uFFFD"))) {
            return given;
        }
        try {
            return restore(given, Files.readAllBytes(Path.of("/proc/self/cmdline")));
        } catch (IOException e) {
            return given;
        }
    }

    /** The arguments stay as they are unless the process's command line ends with them. */
    static String[] restore(String[] given, byte[] commandLine) {
        List<byte[]> all = Stream.of(new String(commandLine, ISO_8859_1).split("\0", -1))
                .map(word -> word.getBytes(ISO_8859_1))
                .toList();
        // Each argument ends with a zero byte, so the part after the last one is not an argument.
        int end = all.size() - 1;
        List<byte[]> own = all.subList(Math.max(0, end - given.length), end);
        return own.stream().map(word -> new String(word, US_ASCII)).toList().equals(List.of(given))
                ? own.stream().map(word -> new String(word, UTF_8)).toArray(String[]::new)
                : given;
    }
}
