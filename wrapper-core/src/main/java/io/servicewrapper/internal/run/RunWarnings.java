package io.servicewrapper.internal.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The warnings of a run: those that follow from its cookbook, and those that it has gathered on its way. */
public final class RunWarnings {
    private static final int MAX_GATHERED = 20;
    private static final int MAX_FROM_COOKBOOK = 100;
    private static final int MAX_TEXT_BYTES = 500;
    private static final Comparator<Entry> ORDER =
            Comparator.comparing(Entry::path).thenComparing(Entry::message);

    /** A warning as it travels with a run. */
    public record Entry(
            @JsonProperty("path") String path,
            @JsonProperty("message") String message) {}

    private RunWarnings() {}

    static List<Entry> add(List<Entry> gathered, String path, String message) {
        return merge(gathered, List.of(new Entry(cut(path), cut(message))));
    }

    /** Sorted before it is cut to size, so that the order in which lanes arrive makes no difference. */
    static List<Entry> merge(List<Entry> gathered, List<Entry> more) {
        return more.isEmpty() || gathered.containsAll(more)
                ? gathered
                : Stream.concat(gathered.stream(), more.stream())
                        .distinct()
                        .sorted(ORDER)
                        .limit(MAX_GATHERED)
                        .toList();
    }

    /** Those that have arisen as the run went on. */
    public static List<DocumentFault> gathered(Run run) {
        RunProgress progress = run.progress();
        List<Entry> gathered = progress.gathered().warnings();
        for (ControlFrame frame : progress.frames()) {
            if (frame instanceof ControlFrame.Lane lane) {
                gathered = merge(gathered, lane.round().outer().warnings());
            }
        }
        return gathered.isEmpty()
                ? List.of()
                : gathered.stream()
                        .map(each -> new DocumentFault(each.path(), each.message()))
                        .toList();
    }

    /** All that the run's final record tells of. */
    public static List<DocumentFault> of(Run run) {
        List<DocumentFault> gathered = gathered(run);
        List<DocumentFault> written = run.progress().origin().noWarnings()
                ? List.of()
                : run.cookbook().warnings();
        if (written.isEmpty() && gathered.isEmpty()) {
            return List.of();
        }
        Set<DocumentFault> all = new LinkedHashSet<>();
        written.stream()
                .limit(MAX_FROM_COOKBOOK)
                .forEach(each -> all.add(new DocumentFault(cut(each.path()), cut(each.message()))));
        all.addAll(gathered);
        List<DocumentFault> listed = new ArrayList<>(all);
        if (written.size() > MAX_FROM_COOKBOOK || gathered.size() == MAX_GATHERED) {
            listed.add(
                    new DocumentFault("", "A record lists no more warnings than these. Mend them to see any others"));
        }
        return listed;
    }

    private static String cut(String text) {
        return Failure.cut(text, MAX_TEXT_BYTES);
    }
}
