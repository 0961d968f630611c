package io.servicewrapper.faults;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A run, and what must come of it.
 *
 * @param outcome the record's {@code api_output} as JSON text, or its {@code error_code}
 * @param writes the labels of the calls that it must make
 */
record SubmittedRun(String id, String cookbook, String outcome, List<String> writes) {

    private static final AtomicInteger COUNT = new AtomicInteger();

    static SubmittedRun of(String cookbook, String outcome, String... writes) {
        return new SubmittedRun("run-" + COUNT.incrementAndGet(), cookbook, outcome, List.of(writes));
    }

    /** A run that writes, forks, loops in turn and at once, and retries. Its result depends on every step. */
    static SubmittedRun order(String first, String second) {
        int n = COUNT.get();
        String cookbook = """
                {"api_input": {"n": %3$d, "lines": [10, 20]},
                 "steps": [
                  {"step_id": "open", "service": "%1$s", "operation": "increment", "mutates": true,
                   "input": {"label": "open", "value": "{{n}}"}},
                  {"step_id": "both", "type": "fork_join", "branches": {
                    "pay": {"service": "%2$s", "operation": "fail-once", "mutates": true,
                            "retry": {"delay_ms": 20, "max_attempts": 10},
                            "input": {"label": "pay", "value": "{{steps.open.output.value}}"}},
                    "pack": {"step_id": "pack", "type": "foreach", "iterator": "lines", "concurrency": 2, "body": [
                      {"step_id": "box", "service": "%1$s", "operation": "increment", "mutates": true,
                       "input": {"label": "box-{{index}}", "value": "{{current}}"}}]}}},
                  {"step_id": "bill", "type": "foreach", "iterator": "steps.pack.output.iterations", "body": [
                    {"step_id": "line", "service": "%2$s", "operation": "increment", "mutates": true,
                     "input": {"label": "line-{{index}}", "value": "{{current.outputs.box.value}}"}}]}],
                 "output": {"values": ["{{steps.both.output.branches.pay.value}}",
                   "{{steps.bill.output.iterations[0].outputs.line.value}}",
                   "{{steps.bill.output.iterations[1].outputs.line.value}}"]}}
                """.formatted(first, second, n);
        return of(
                cookbook, "{\"values\":[" + (n + 2) + ",12,22]}", "open", "pay", "box-0", "box-1", "line-0", "line-1");
    }

    /** One unguarded step, so that each repeat of it shows as a call. */
    static SubmittedRun task(String service, String operation, int value) {
        return task(service, operation, value, "");
    }

    /** As the other, with further keys of the step, each after a comma. */
    static SubmittedRun task(String service, String operation, int value, String options) {
        String cookbook = """
                {"steps": [{"service": "%s", "operation": "%s", "input": {"label": "only", "value": %d}%s}]}
                """.formatted(service, operation, value, options);
        return of(cookbook, "{\"value\":" + (value + 1) + "}", "only");
    }

    static List<SubmittedRun> times(int count, Supplier<SubmittedRun> run) {
        return Stream.generate(run).limit(count).toList();
    }

    SubmittedRun failingWith(String code) {
        return new SubmittedRun(id, cookbook, code, writes);
    }
}
