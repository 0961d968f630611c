package io.servicewrapper.upgrade;

import java.util.List;

/** Cookbooks whose steps alternate between two services, which may be the same. Every task is a write. */
record UpgradeCookbooks(String first, String second) {

    static final String ORDER_OUTPUT = "[3, 12, 32, 4]";
    static final List<String> ORDER_WRITES_OF_FIRST =
            List.of("open=1", "box=10", "box=20", "box=30", "tax=12", "tax=22", "tax=32", "close=3");
    static final List<String> ORDER_WRITES_OF_SECOND =
            List.of("pay=2", "seal=11", "seal=21", "seal=31", "bill=12", "bill=22", "bill=32");

    /** A write, a fork with a concurrent loop, a sequential loop and a wait. Each input is an earlier output. */
    String order(String id) {
        String pack =
                loop("pack", "lines", 2, write(first, "box", "'{{current}}'"), write(second, "seal", valueOf("box")));
        String bills = loop(
                "bills",
                "steps.pack.output.iterations",
                1,
                write(second, "bill", "'{{current.outputs.seal.value}}'"),
                write(first, "tax", "'{{current.outputs.seal.value}}'"));
        return cookbook(
                id,
                "['{{steps.both.output.branches.pay.value}}', '{{steps.pack.output.iterations[0].outputs.seal.value}}',"
                        + " '{{steps.pack.output.iterations[2].outputs.seal.value}}', " + valueOf("close") + "]",
                write(first, "open", "1"),
                fork("'pay': " + write(second, "pay", valueOf("open")) + ", 'pack': " + pack),
                bills,
                "{'type': 'wait', 'duration': '100ms'}",
                write(first, "close", "'{{steps.both.output.branches.pay.value}}'"));
    }

    /** Reserves, waits for the signal "go", and charges its payload. */
    String approval(String id) {
        return cookbook(
                id,
                "[" + valueOf("charge") + "]",
                reserve(),
                signal(""),
                write(second, "charge", "'{{steps.go.output}}'"));
    }

    /** One branch waits for the signal "go" while the other has reached the join. */
    String approvalInAFork(String id) {
        return cookbook(
                id,
                "['{{steps.both.output.branches.stock.value}}', " + valueOf("charge") + "]",
                fork("'stock': " + reserve() + ", 'go': " + signal("")),
                write(second, "charge", "'{{steps.both.output.branches.go}}'"));
    }

    String approvalThatTimesOut(String id, String timeout) {
        return cookbook(id, "[]", reserve(), signal(", 'timeout': '" + timeout + "'"));
    }

    String delayedCharge(String id, String duration) {
        return cookbook(
                id,
                "[" + valueOf("charge") + "]",
                reserve(),
                "{'type': 'wait', 'duration': '" + duration + "'}",
                write(second, "charge", valueOf("reserve")));
    }

    /** Its last write is refused until the service is mended, and each service then undoes the other's write. */
    String saga(String id) {
        return cookbook(
                id,
                "[" + valueOf("ship") + "]",
                reserve(),
                undoable(write(second, "charge", valueOf("reserve")), write(first, "refund", valueOf("charge"))),
                write(first, "ship", valueOf("charge") + ", 'failsAt': 3"));
    }

    /** Its second item is refused until the service is mended. */
    String payments(String id, int concurrency) {
        String paid = "'{{steps.all.output.iterations[%d].outputs.pay.value}}'";
        return cookbook(
                id,
                "[" + String.join(", ", paid.formatted(0), paid.formatted(1), paid.formatted(2)) + "]",
                write(first, "open", "1"),
                loop("all", "lines", concurrency, write(second, "pay", "'{{current}}', 'failsAt': 20")));
    }

    private String reserve() {
        return undoable(write(first, "reserve", "1"), write(second, "release", valueOf("reserve")));
    }

    private static String write(String service, String label, String value) {
        return """
                {'step_id': '%2$s', 'service': '%1$s', 'operation': 'increment', 'mutates': true,
                 'input': {'label': '%2$s', 'value': %3$s}}""".formatted(service, label, value);
    }

    private static String undoable(String write, String compensation) {
        return "{'compensate': " + compensation + ", " + write.substring(1);
    }

    private static String valueOf(String step) {
        return "'{{steps." + step + ".output.value}}'";
    }

    private static String signal(String moreKeys) {
        return "{'step_id': 'go', 'type': 'signal', 'name': 'go'" + moreKeys + "}";
    }

    private static String fork(String branches) {
        return "{'step_id': 'both', 'type': 'fork_join', 'branches': {" + branches + "}}";
    }

    private static String loop(String id, String items, int concurrency, String... body) {
        return "{'step_id': '%s', 'type': 'foreach', 'iterator': '%s', 'concurrency': %d, 'body': [%s]}"
                .formatted(id, items, concurrency, String.join(", ", body));
    }

    private static String cookbook(String id, String values, String... steps) {
        return "{'workflow_id': '%s', 'api_input': {'lines': [10, 20, 30]}, 'steps': [%s], 'output': {'values': %s}}"
                .formatted(id, String.join(", ", steps), values)
                .replace('\'', '"');
    }
}
