package io.servicewrapper.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The metrics of each release keep their names, kinds, tags and tag values, as Prometheus scrapes them. */
class MetricsIT {

    private static final Pattern KIND = Pattern.compile("(?m)^# TYPE (wrapper_\\w+) (\\w+)$");
    private static final Pattern SAMPLE = Pattern.compile("(?m)^(wrapper_\\w+)(.*)$");
    private static final Pattern TAG = Pattern.compile("(\\w+)=\"([^\"]*)\"");

    @Test
    void aServiceThatHasWorkedExportsWhatItDid(@TempDir Path folder) throws Exception {
        String scrape;
        try (var application = SampleApplication.start(folder, "--wrapper.cache.enabled=true")) {
            endStepsInEveryWay(application);
            haveCallsHeldBack(application);
            scrape = application.get("/actuator/prometheus").body();
        }

        ApiFacts facts = new ApiFacts();
        KIND.matcher(scrape).results().forEach(kind -> facts.put("kind of " + kind.group(1), kind.group(2)));
        SAMPLE.matcher(scrape).results().forEach(sample -> {
            String metric = "metric " + sample.group(1);
            facts.putPresent(metric);
            TAG.matcher(sample.group(2)).results().forEach(tag -> {
                // The names of operations are the application's own.
                boolean ours = !tag.group(1).equals("operation");
                facts.putPresent(metric + ", tag " + (ours ? tag.group() : tag.group(1)));
            });
        });
        facts.assertKeepsReleased("metrics.tsv");
    }

    private static void endStepsInEveryWay(SampleApplication application) throws Exception {
        String greeting = step("greet", "{'name': 'Ada'}");
        List<String> runs = List.of(
                String.join(",", greeting, greeting, step("write", "{}")),
                step("greet", "{'name': '{{api_input.name}}'}"),
                step("refuse", "{'status': 409}"),
                step("refuse", "{'status': 429}"),
                step("refuse", "{'status': 503}"),
                step("hang", "{}, 'timeout_ms': 50"));
        for (String steps : runs) {
            String cookbook = "{'api_input': {'name': {}}, 'steps': [" + steps + "]}";
            var record = application.post("/workflows?wait=50s", cookbook.replace('\'', '"'));
            assertThat(record.statusCode()).as(record.body()).isEqualTo(200);
        }
    }

    private static void haveCallsHeldBack(SampleApplication application) throws Exception {
        for (String path : List.of("/api/rated", "/api/rated", "/api/fragile", "/api/fragile")) {
            application.post(path, "{}");
        }
        var handlers = application.context().getBean(SampleApplication.Handlers.class);
        var first = new FutureTask<>(() -> application.post("/api/narrow", "{}"));
        new Thread(first).start();
        assertThat(handlers.narrowEntered.await(30, TimeUnit.SECONDS)).isTrue();
        application.post("/api/narrow", "{}");
        handlers.narrowMayReturn.countDown();
        first.get();
    }

    private static String step(String operation, String input) {
        return "{'service': 'sample', 'operation': '%s', 'retry': {'max_attempts': 1}, 'input': %s}"
                .formatted(operation, input);
    }
}
