package io.servicewrapper.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.springframework.web.util.HtmlUtils;

/** Draws the rows of a page's tables whose unit is runs a second, as a pair of bars each. */
final class ResultChart {

    private static final Pattern ROW =
            Pattern.compile("(?m)^\\| ([^|]+) \\| ([\\d,]+) runs/s \\| ([\\d,]+) runs/s \\|");
    private static final int WIDTH = 640;
    private static final int LONGEST_BAR = 500;
    private static final int ROW_HEIGHT = 62;

    private ResultChart() {}

    static void draw(Path page, Path svg) throws IOException {
        List<MatchResult> rows = ROW.matcher(Files.readString(page)).results().toList();
        long most = rows.stream()
                .mapToLong(row -> Math.max(figure(row, 2), figure(row, 3)))
                .max()
                .orElseThrow(() -> new IllegalStateException(page + " has no table row in runs/s"));
        StringBuilder body = new StringBuilder();
        int y = 44;
        for (MatchResult row : rows) {
            body.append("<text x=\"10\" y=\"" + y + "\">" + HtmlUtils.htmlEscape(row.group(1), "UTF-8") + "</text>\n")
                    .append(bar(y + 6, figure(row, 2), most, "#1f6feb", "product"))
                    .append(bar(y + 22, figure(row, 3), most, "#9aa4af", "baseline"));
            y += ROW_HEIGHT;
        }
        Files.writeString(svg, String.format(Locale.ROOT, """
            <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">
            <title>Runs a second of the product and of each baseline</title>
            <rect width="100%%" height="100%%" fill="#fff"/>
            <text x="10" y="20" font-size="14" font-weight="bold">Runs a second</text>
            %s</svg>
            """, WIDTH, y - 14, body));
    }

    private static String bar(int y, long figure, long most, String colour, String side) {
        long length = LONGEST_BAR * figure / most;
        return String.format(Locale.ROOT, """
            <rect x="10" y="%d" width="%d" height="14" fill="%s"/><text x="%d" y="%d">%,d %s</text>
            """, y, length, colour, length + 16, y + 11, figure, side);
    }

    private static long figure(MatchResult row, int column) {
        return Long.parseLong(row.group(column).replace(",", ""));
    }
}
