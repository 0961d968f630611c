package io.servicewrapper.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The rates of each ten seconds from a cold start: as a table for a page, and as the curves of that page's table. */
final class ResultChart {

    private static final List<String> SIDES = List.of("Byte relay", "Spring listener", "Service Wrapper");
    private static final List<String> COLOURS = List.of("#6e7781", "#bc4c00", "#1f6feb");
    private static final int LEFT = 60;
    private static final int STEP = 85;
    private static final int TOP = 44;
    private static final int BOTTOM = 284;
    private static final int GRID_RATE = 1000;

    private ResultChart() {}

    static String table(List<Double> relay, List<Double> listener, List<Double> product) {
        StringBuilder table = new StringBuilder("| Runs a second, until second |");
        IntStream.rangeClosed(1, relay.size()).forEach(slice -> table.append(" " + 10 * slice + " |"));
        table.append("\n| --- |").append(" ---: |".repeat(relay.size()));
        List<List<Double>> curves = List.of(relay, listener, product);
        for (int side = 0; side < SIDES.size(); side++) {
            table.append("\n| " + SIDES.get(side) + " |");
            curves.get(side).forEach(rate -> table.append(format(" %,.0f |", rate)));
        }
        return table.toString();
    }

    static void draw(Path page, Path svg) throws IOException {
        String text = Files.readString(page);
        List<long[]> curves = SIDES.stream().map(side -> row(text, side)).toList();
        long most = (curves.stream().flatMapToLong(LongStream::of).max().orElseThrow() / GRID_RATE + 1) * GRID_RATE;
        int last = curves.get(0).length - 1;
        StringBuilder body = new StringBuilder();
        for (long rate = 0; rate <= most; rate += GRID_RATE) {
            long y = y(rate, most);
            body.append(format("<path d=\"M%d %dH%d\" stroke=\"#d8dee4\"/>", LEFT, y, x(last)))
                    .append(format("<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%,d</text>%n", LEFT - 8, y + 4, rate));
        }
        for (int slice = 0; slice <= last; slice++) {
            body.append(format(
                    "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%d to %d s</text>%n",
                    x(slice), BOTTOM + 20, 10 * slice, 10 * slice + 10));
        }
        for (int side = 0; side < SIDES.size(); side++) {
            long[] rates = curves.get(side);
            String points = IntStream.rangeClosed(0, last)
                    .mapToObj(slice -> x(slice) + "," + y(rates[slice], most))
                    .collect(Collectors.joining(" "));
            body.append(format(
                            "<polyline points=\"%s\" fill=\"none\" stroke=\"%s\" stroke-width=\"2.5\"/>",
                            points, COLOURS.get(side)))
                    .append(format(
                            "<text x=\"%d\" y=\"%d\" fill=\"%s\">%s</text>%n",
                            x(last) + 8, y(rates[last], most) + 4, COLOURS.get(side), SIDES.get(side)));
        }
        Files.writeString(svg, format("""
            <svg xmlns="http://www.w3.org/2000/svg" width="640" height="320" font-family="sans-serif" font-size="12">
            <title>Runs a second from a cold start, of the product and of each baseline</title>
            <rect width="100%%" height="100%%" fill="#fff"/>
            <text x="10" y="22" font-size="14" font-weight="bold">Runs a second from a cold start</text>
            %s</svg>
            """, body));
    }

    private static long[] row(String page, String side) {
        MatchResult row = Pattern.compile("(?m)^\\| " + side + " \\|([\\d, |]+)\\|$")
                .matcher(page)
                .results()
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("The page has no row of rates for " + side));
        return Stream.of(row.group(1).split("\\|", -1))
                .mapToLong(cell -> Long.parseLong(cell.replaceAll("[, ]", "")))
                .toArray();
    }

    private static int x(int slice) {
        return LEFT + slice * STEP;
    }

    private static long y(long rate, long most) {
        return BOTTOM - (BOTTOM - TOP) * rate / most;
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String format(String form, Object... values) {
        return String.format(Locale.ROOT, form, values);
    }
}
