package io.servicewrapper.benchmarks;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.springframework.beans.BeanUtils;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.type.filter.AssignableTypeFilter;

/** Runs the named benchmarks, or all. The table goes to standard output, and all else to standard error. */
public final class Main {

    private Main() {}

    public static void main(String[] args) throws Exception {
        if (List.of(args).equals(List.of("--chart"))) {
            ResultChart.draw(Path.of("docs/performance.md"), Path.of("docs/performance.svg"));
            return;
        }
        Map<String, Class<? extends Benchmark>> known = discover();
        List<String> names = List.copyOf(args.length == 0 ? known.keySet() : List.of(args));
        List<String> unknown =
                names.stream().filter(name -> !known.containsKey(name)).toList();
        if (!unknown.isEmpty()) {
            System.err.println("No benchmark is named " + unknown + ". Choose from " + known.keySet() + ".");
            System.exit(2);
        }
        PrintStream table = System.out;
        System.setOut(System.err);
        List<String> rows = new ArrayList<>(List.of(BenchmarkResult.HEADER));
        // The clients' threads would keep the JVM alive after a failure.
        Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> {
            failure.printStackTrace();
            System.exit(1);
        });
        for (String name : names) {
            try (BenchmarkEnvironment environment = new BenchmarkEnvironment()) {
                Benchmark benchmark = BeanUtils.instantiateClass(Objects.requireNonNull(known.get(name)));
                benchmark.run(environment).forEach(result -> rows.add(result.row()));
            }
        }
        rows.forEach(table::println);
        System.exit(0);
    }

    private static Map<String, Class<? extends Benchmark>> discover() throws ClassNotFoundException {
        var scanner = new ClassPathScanningCandidateComponentProvider(false);
        scanner.addIncludeFilter(new AssignableTypeFilter(Benchmark.class));
        Map<String, Class<? extends Benchmark>> found = new TreeMap<>();
        for (var candidate : scanner.findCandidateComponents(Main.class.getPackageName())) {
            Class<? extends Benchmark> type =
                    Class.forName(candidate.getBeanClassName()).asSubclass(Benchmark.class);
            String words = type.getSimpleName().replaceFirst("Benchmark$", "").replaceAll("(?<=.)(?=[A-Z])", "-");
            found.put(words.toLowerCase(Locale.ROOT), type);
        }
        return found;
    }
}
