package io.servicewrapper.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.QueueNames;
import io.servicewrapper.testservers.ServiceProcess;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Runs come more than once, and their reads answer each copy differently. */
class DuplicatesIT {

    private static final String LIST_AND_PAY = """
            {"steps": [
              {"step_id": "list", "service": "orders", "operation": "list-invoices", "input": {}},
              {"type": "foreach", "iterator": "steps.list.output.invoices", "concurrency": %d, "body": [
                {"service": "billing", "operation": "nap", "mutates": true, "timeout_ms": 10000,
                 "input": {"label": "{{current}}", "value": 100}}]}],
             "output": {"paid": "{{steps.list.output.invoices}}"}}""";

    private final FaultEnvironment environment = FaultEnvironment.shared();

    @Test
    void eachListedItemIsPaidUnderOneKeyWithOneInputAndAllRecordsAgree() throws Exception {
        List<ServiceProcess> services = environment.services();
        List<SubmittedRun> runs = IntStream.range(0, 20)
                .mapToObj(n -> SubmittedRun.of(LIST_AND_PAY.formatted(1 + n % 2), ""))
                .toList();

        environment.send(
                QueueNames.INIT,
                runs.stream().flatMap(run -> Stream.of(run, run)).toList());
        FaultEnvironment.until(
                "payments under way", () -> environment.calls.of(runs).size() >= runs.size() / 2);
        services.get(2).kill();
        services.get(0).kill();
        assertThat(environment.records.countFinished(runs)).isLessThan(runs.size());
        environment.send(QueueNames.INIT, runs);
        environment.services();
        FaultEnvironment.until("a record of each run", () -> environment.records.countFinished(runs) == runs.size());
        environment.send(QueueNames.INIT, runs);
        FaultEnvironment.until(
                "a record for each of the four submissions",
                () -> runs.stream().allMatch(run -> environment.records.of(run).size() >= 4));

        environment.assertRight(runs.stream().map(this::asFirstRecorded).toList());
    }

    /** An invoice's label holds its amount, so a payment from any other listing shows as a write too many. */
    private SubmittedRun asFirstRecorded(SubmittedRun run) {
        String outcome = environment.records.of(run).get(0).outcome();
        assertThat(outcome).as("%s", environment.records.of(run)).startsWith("{\"paid\":[\"");
        List<String> paid = JsonMapper.shared()
                .readTree(outcome)
                .path("paid")
                .valueStream()
                .map(JsonNode::asString)
                .toList();
        return new SubmittedRun(run.id(), run.cookbook(), outcome, paid);
    }
}
