package io.servicewrapper.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.support.Json;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.List;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Results go to {@code out} and all else to {@code err}, in UTF-8 whatever the locale. */
record CommandOutput(PrintWriter out, PrintWriter err) {

    static CommandOutput of(OutputStream out, OutputStream err) {
        return new CommandOutput(writer(out), writer(err));
    }

    void result(JsonNode value) {
        out.println(Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(value));
    }

    /** Prints one line of the result. */
    void result(String line) {
        out.println(plain(line));
    }

    /** Prints one line that is no part of the result. */
    void note(String line) {
        err.println(plain(line));
    }

    /** Prints rows of equal length as the result, in columns. One long cell does not widen its column for all. */
    void table(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.isEmpty() ? 0 : rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .filter(length -> length <= 48)
                        .max()
                        .orElse(0))
                .toArray();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < row.size(); i++) {
                line.append(row.get(i))
                        .append(" ".repeat(Math.max(0, widths[i] - row.get(i).length()) + 2));
            }
            result(line.toString().stripTrailing());
        }
    }

    static String count(int number, String thing) {
        return number + " " + thing + (number == 1 ? "" : "s");
    }

    /** Users' text must neither begin a line of its own nor steer the terminal. */
    private static String plain(String line) {
        return line.replaceAll("[\\p{Cc}\\u2028\\u2029]", " ");
    }

    private static PrintWriter writer(OutputStream stream) {
        return new PrintWriter(new OutputStreamWriter(stream, UTF_8), true);
    }
}
