package io.servicewrapper.internal.cli;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.adapter.storage.SharedStore;
import io.servicewrapper.internal.boot.SetupWarnings;
import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.CookbookFileReader;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.internal.port.ExchangeNames;
import io.servicewrapper.spi.StorageException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import org.springframework.context.ApplicationContext;

/** {@code check} with no argument. */
final class SetupCheck {

    private SetupCheck() {}

    /** That the application has started shows that its files and handlers are right. What it depends on is left. */
    static boolean passes(ApplicationContext context, CommandOutput terminal, boolean strict) {
        OperationRegistry operations = context.getBean(OperationRegistry.class);
        Broker broker = context.getBean(Broker.class);
        List<List<String>> rows = new ArrayList<>();
        rows.add(row(
                "service",
                true,
                operations.service() + ", with "
                        + CommandOutput.count(operations.all().size(), "operation")));
        boolean connected = connects(context);
        rows.add(row("broker", connected, broker.status().note()));
        try {
            context.getBean(SharedStore.class).check();
            rows.add(row("storage", true, ""));
        } catch (StorageException e) {
            rows.add(row("storage", false, String.valueOf(e.getMessage())));
        }
        if (context.containsBean("wrappedService")
                && context.getBean("wrappedService") instanceof HealthIndicator wrapped) {
            Health health = requireNonNull(wrapped.health());
            String details =
                    health.getDetails().values().stream().map(String::valueOf).collect(Collectors.joining(", "));
            rows.add(row("wrapped service", !health.getStatus().equals(Status.DOWN), details));
        }
        List<String> warnings =
                new ArrayList<>(context.getBean(SetupWarnings.class).all());
        List<String> faults = new ArrayList<>();
        if (connected
                && operations.all().stream().anyMatch(each -> each.cookbook().isPresent())) {
            checkCookbooks(operations, new RegistryConnection(context), faults, warnings);
            rows.add(row("cookbooks", faults.isEmpty(), ""));
        }
        terminal.table(rows);
        faults.forEach(terminal::result);
        warnings.forEach(warning -> terminal.result((strict ? "" : "warning: ") + warning));
        return rows.stream().allMatch(row -> row.get(1).equals("ok")) && (!strict || warnings.isEmpty());
    }

    /** Start-up has held the shipped cookbooks to this service's contracts. Those of the other services are left. */
    private static void checkCookbooks(
            OperationRegistry operations, RegistryConnection registry, List<String> faults, List<String> warnings) {
        for (Operation operation : operations.all()) {
            operation
                    .cookbook()
                    .map(shipped -> registry.checkShipped(operations, shipped.cookbook()))
                    .ifPresent(found -> {
                        String place = CookbookFileReader.FOLDER + operation.name() + ": ";
                        found.faults().forEach(fault -> faults.add(place + fault));
                        found.warnings().forEach(warning -> warnings.add(place + warning));
                    });
        }
    }

    private static List<String> row(String part, boolean ok, String note) {
        return List.of(part, ok ? "ok" : "FAILED", note);
    }

    /** Listeners begin in their order, so once this one has, a catalogue that was made before it has asked. */
    static boolean connects(ApplicationContext context) {
        CompletableFuture<Boolean> listening = new CompletableFuture<>();
        context.getBean(Broker.class).listen(ExchangeNames.REGISTRY, () -> listening.complete(true), message -> {});
        Duration patience = context.getBean(WrapperProperties.class).mq().confirmTimeout();
        return listening
                .completeOnTimeout(false, patience.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
