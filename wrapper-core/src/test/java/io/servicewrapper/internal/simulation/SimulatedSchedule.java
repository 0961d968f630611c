package io.servicewrapper.internal.simulation;

import io.servicewrapper.internal.cookbook.FiringTimes;
import io.servicewrapper.internal.cookbook.Schedule;
import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.CookbookInvoker;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.port.BrokerMessage;
import io.servicewrapper.internal.schedule.ScheduleContext;
import io.servicewrapper.internal.schedule.ScheduleFirer;
import io.servicewrapper.internal.state.StateBucket;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * Plays a schedule of the service alpha in place of a system's run, under that system's faults. Each firing reads, and writes what it has
 * read. Each instance has an input of its own, as if it were a new deployment, so a message that is made twice starts two runs.
 */
final class SimulatedSchedule {
    private static final String SERVICE = "alpha";
    private static final int PERIOD_SECONDS = 2;
    private static final int FIRINGS = 6;
    private static final long LONGEST_SLEEP_MILLIS = 30_000;
    private static final long LAST_POLL =
            SimulationScheduler.START + Duration.ofMinutes(3).toMillis();
    private static final LocalDateTime START =
            LocalDateTime.ofInstant(Instant.ofEpochMilli(SimulationScheduler.START), ZoneOffset.UTC);
    private static final List<LocalDateTime> TIMES = IntStream.rangeClosed(1, FIRINGS)
            .mapToObj(n -> START.plusSeconds((long) n * PERIOD_SECONDS))
            .toList();
    private static final ShippedCookbook TICK =
            ShippedCookbook.checked("tick", Json.read("""
            {"steps": [{"step_id": "count", "service": "beta", "operation": "count"},
                       {"service": "alpha", "operation": "book", "mutates": true,
                        "input": {"at": "{{scheduled_at}}", "by": "{{api_input.by}}", "count": "{{steps.count.output.n}}"}}]}
            """), Json.object(), List.of(), RunLimits.DEFAULTS);

    private final SimulatedSystem system;
    private final Schedule.CatchUp catchUp;

    /** By workflow id, the keys and inputs with which its write was called. */
    private final Map<String, Set<String>> writes = new TreeMap<>();

    private final Set<String> ended = new TreeSet<>();
    private final Set<String> completed = new TreeSet<>();

    SimulatedSchedule(SimulatedSystem system) {
        this.system = system;
        this.catchUp = system.oneOf(List.of(Schedule.CatchUp.values()));
    }

    /** Plays until nothing is left to happen, and gives each promise that was broken. */
    List<String> play() {
        system.history.note(() -> "a schedule begins, whose catch_up is " + catchUp);
        system.moreOperations = this::operations;
        system.onStart = this::start;
        system.broker.onRecord(this::receive);
        Stream.of(SERVICE, SERVICE, SERVICE, "beta").forEach(system::start);
        List<SimulatedInstance> first = List.copyOf(system.instances.subList(0, 3));
        system.scheduler.runFor(0);
        system.faults.armed = true;
        if (system.faults.strikes(SimulatedFault.SERVICE_DOWN, 1)) {
            system.scheduler.after(system.random.nextInt(8000), this::endAll);
        }
        system.scheduler.runFor(Duration.ofDays(2).toMillis());

        // Another instance passes over a firing if the one that was up is slow to claim it.
        boolean neverDown = first.stream().anyMatch(SimulatedInstance::isAlive)
                && !system.history.stoodStill
                && !system.faults.struck().contains(SimulatedFault.STORE_OUTAGE);
        return check(neverDown || catchUp == Schedule.CatchUp.ALL);
    }

    private List<String> check(boolean eachIsOwed) {
        List<String> broken = new ArrayList<>();
        List<String> firings = TIMES.stream()
                .map(time -> "alpha.tick@" + time.toInstant(ZoneOffset.UTC))
                .toList();
        writes.forEach((id, calls) -> {
            if (calls.size() > 1) {
                broken.add("A firing started two runs: " + id + " wrote " + calls);
            }
        });
        List<String> owed = eachIsOwed
                ? firings
                : catchUp == Schedule.CatchUp.LATEST ? firings.subList(FIRINGS - 1, FIRINGS) : List.of();
        long claims = system.store.paths().stream()
                .filter(path -> path.matches(".*/schedules/.*/entry-[1-9].*"))
                .count();
        if (!ended.containsAll(owed) || ended.size() < claims) {
            broken.add("A firing started no run: there are " + claims + " claims, and records of " + ended);
        }
        if (!firings.containsAll(ended) || !writes.keySet().containsAll(completed)) {
            broken.add("A scheduled run has no firing, or has completed without its write: " + ended);
        }
        if (!system.scheduler.isIdle()) {
            broken.add("A schedule is still at work after two days");
        }
        return broken;
    }

    private void endAll() {
        for (SimulatedInstance instance : List.copyOf(system.instances)) {
            if (instance.service.equals(SERVICE) && instance.isAlive()) {
                instance.end("goes down with its service", 1);
            }
        }
    }

    private void start(SimulatedInstance instance) {
        if (!instance.service.equals(SERVICE)) {
            return;
        }
        FiringTimes times = new FiringTimes(
                "simulated",
                ZoneOffset.UTC,
                after -> TIMES.stream().filter(after::isBefore).findFirst().orElse(null));
        ScheduleFirer firer = new ScheduleFirer(
                new ScheduleContext(
                        SERVICE,
                        instance.name,
                        new StateBucket(system.store.seenBy(instance), "state"),
                        system.broker.connect(instance),
                        system.scheduler,
                        Duration.ofDays(7),
                        ScheduleContext.TURN_MARGIN,
                        () -> {}),
                new Schedule("tick", "", times, Json.object().put("by", instance.name), catchUp));
        system.scheduler.after(0, () -> poll(instance, firer));
    }

    private void poll(SimulatedInstance instance, ScheduleFirer firer) {
        if (instance.isAlive()) {
            long due = firer.poll();
            long now = system.scheduler.millis();
            if (due < Long.MAX_VALUE || now < LAST_POLL) {
                system.scheduler.after(
                        Math.max(0, Math.min(due - now, LONGEST_SLEEP_MILLIS)), () -> poll(instance, firer));
            }
        }
    }

    private List<Operation> operations(SimulatedInstance instance) {
        OperationInvoker count = (input, call) -> Json.object().put("n", system.random.nextInt(1000));
        OperationInvoker book = (input, call) -> {
            if (instance.reachesPort()) {
                system.history.note(() -> instance.name + " writes " + input);
                writes.computeIfAbsent(call.workflowId(), id -> new TreeSet<>())
                        .add(call.idempotencyKey() + " " + input);
            }
            return Json.object();
        };
        return instance.service.equals(SERVICE)
                ? List.of(
                        new Operation(Contract.named("tick"), new CookbookInvoker(TICK), false),
                        new Operation(Contract.named("book"), book, true))
                : List.of(new Operation(Contract.named("count"), count, true));
    }

    private void receive(BrokerMessage message) {
        JsonNode record = Json.read(message.body());
        String id = record.path("workflow_id").asString();
        system.history.note(() -> id + " ends: " + record.path("error").asString("completed"));
        ended.add(id);
        if (!record.has("error")) {
            completed.add(id);
        }
    }
}
