package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.cookbook.StepNode;
import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.discovery.StepEventReceiver;
import io.servicewrapper.internal.discovery.StepEventSender;
import io.servicewrapper.internal.discovery.StepEventSubscriber;
import io.servicewrapper.internal.message.FinalRecord;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.context.ApplicationContext;

/** Prints the steps of one run as they happen. */
final class RunProgressPrinter implements AutoCloseable {

    /** Each service sends its events in batches, so they are held this long to be put in order. */
    private static final long HOLD_NANOS = TimeUnit.MILLISECONDS.toNanos(150);

    private static final long LONGEST_LINGER_NANOS = TimeUnit.SECONDS.toNanos(2);

    private record SeenStep(StepEvent event, long arrived) {}

    private final Cookbook cookbook;
    private final CommandOutput terminal;
    private final BlockingQueue<SeenStep> incoming = new LinkedBlockingQueue<>(100_000);
    private final List<SeenStep> held = new ArrayList<>();
    private final Set<String> ended = new HashSet<>();
    private final Predicate<String> reports;
    private final Runnable stop;
    private boolean anyHeard;

    /** Returns once the services are ready to report. */
    RunProgressPrinter(ApplicationContext context, Cookbook cookbook, String workflowId, CommandOutput terminal) {
        this.cookbook = cookbook;
        this.terminal = terminal;
        Broker broker = context.getBean(Broker.class);
        new StepEventReceiver(broker, () -> {})
                .subscribe(events -> events.stream()
                        .filter(event -> event.workflowId().equals(workflowId))
                        .forEach(event -> {
                            var unused = incoming.offer(new SeenStep(event, System.nanoTime()));
                        }));
        if (broker.status().kind().equals("embedded")) {
            context.getBean(StepEventSender.class).setWanted(true);
            reports = context.getBean(OperationRegistry.class).service()::equals;
            stop = () -> {};
        } else {
            StepEventSubscriber watcher = StepEventSubscriber.open(broker, cookbook);
            reports = watcher::hears;
            stop = watcher::close;
        }
    }

    boolean anyHeard() {
        return anyHeard;
    }

    /** Prints the events that have been held long enough, and all that happened before them. */
    void print() {
        long now = System.nanoTime();
        take();
        printUntil(held.stream()
                .filter(each -> now - each.arrived() >= HOLD_NANOS)
                .mapToLong(each -> each.event().at())
                .max()
                .orElse(Long.MIN_VALUE));
    }

    /** The record overtakes the last events, so this waits a moment for those that it tells of. */
    void finish(FinalRecord record) {
        Set<String> due = Stream.concat(
                        record.steps().propertyNames().stream(),
                        Stream.of(record.stepId().asString("")))
                .filter(id -> cookbook.find(id).map(StepNode::step).orElse(null) instanceof Step.Task task
                        && reports.test(task.service()))
                .collect(Collectors.toSet());
        long start = System.nanoTime();
        long waited = 0;
        while (waited < HOLD_NANOS || (waited < LONGEST_LINGER_NANOS && !(ended.containsAll(due) && held.isEmpty()))) {
            LockSupport.parkNanos(HOLD_NANOS / 6);
            print();
            waited = System.nanoTime() - start;
        }
        printUntil(Long.MAX_VALUE);
    }

    @Override
    public void close() {
        take();
        printUntil(Long.MAX_VALUE);
        stop.run();
    }

    private void take() {
        anyHeard |= incoming.drainTo(held) > 0;
    }

    private void printUntil(long at) {
        held.stream()
                .map(SeenStep::event)
                .filter(event -> event.at() <= at)
                .sorted(Comparator.comparingLong(StepEvent::at))
                .forEach(this::print);
        held.removeIf(each -> each.event().at() <= at);
    }

    private void print(StepEvent event) {
        String target = event.service() + (event.operation() == null ? "" : "/" + event.operation());
        switch (event.kind()) {
            case STARTED ->
                line("started", event, target + (event.attempt() > 1 ? ", attempt " + event.attempt() : ""));
            case COMPLETED -> line("completed", event, time(event.millis()));
            case FAILED -> line("failed", event, event.detail() + " after " + time(event.millis()));
            case RETRYING -> line("retrying", event, "in " + time(event.millis()));
            case WAITING ->
                line(
                        "waiting",
                        event,
                        event.concernsKey()
                                ? "for its exclusive key"
                                : event.detail() == null ? time(event.millis()) : "for the signal " + event.detail());
            case QUEUED, RESUMED -> {}
        }
        if (event.kind() == StepEvent.Kind.COMPLETED || event.kind() == StepEvent.Kind.FAILED) {
            ended.add(event.stepId());
            // A task that calls a shipped cookbook has no event of its own.
            ended.add(event.stepId().split("/", 2)[0]);
        }
    }

    private void line(String what, StepEvent event, String detail) {
        terminal.note("%-9s  %s%s  %s".formatted(what, event.stepId(), event.units(), detail));
    }

    private static String time(long millis) {
        return millis < 10_000 ? millis + " ms" : millis / 1000 + " s";
    }
}
