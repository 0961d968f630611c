package io.servicewrapper.internal.discovery;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The instances and services that have announced themselves. Times come from this JVM, so clocks need not agree. */
final class InstanceRegistry {

    private static final int MAX_INSTANCES = 10_000;
    private static final int MAX_SERVICES = 2_000;
    private static final int MAX_CONTRACT_BYTES = 32 << 20;

    private record Seen(
            String service,
            ServiceInfo.Instance instance,
            String contracts,
            @Nullable Long queueDepth,
            List<ScheduleInfo> schedules,
            boolean ledger) {}

    private record Contracts(List<OperationInfo> operations, int bytes) {}

    private final Clock clock;
    private final Cache<String, Seen> instances;

    /** The hash of the contracts that each service was last heard with. */
    private final Cache<String, String> services = Caffeine.newBuilder()
            .maximumSize(MAX_SERVICES)
            .executor(Runnable::run)
            .build();

    private final Cache<String, Contracts> contracts = Caffeine.newBuilder()
            .maximumWeight(MAX_CONTRACT_BYTES)
            .weigher((String hash, Contracts each) -> each.bytes())
            .executor(Runnable::run)
            .build();

    InstanceRegistry(Clock clock) {
        this.clock = clock;
        this.instances = BoundedMaps.expiring(ServiceAnnouncement.EXPIRY, clock, MAX_INSTANCES);
    }

    /** Notes an instance's announcement of this size. */
    void note(ServiceAnnouncement heard, int bytes) {
        if (heard.kind() == ServiceAnnouncement.Kind.HELLO) {
            contracts.put(heard.contracts(), new Contracts(heard.operations(), bytes));
        }
        if (heard.kind() == ServiceAnnouncement.Kind.GOODBYE) {
            instances.invalidate(heard.instance());
        } else {
            var instance = new ServiceInfo.Instance(
                    heard.instance(), heard.serviceVersion(), Instant.ofEpochMilli(heard.startedAt()), clock.instant());
            instances.put(
                    heard.instance(),
                    new Seen(
                            heard.service(),
                            instance,
                            heard.contracts(),
                            heard.queueDepth(),
                            heard.schedules(),
                            heard.ledger()));
        }
        services.put(heard.service(), heard.contracts());
    }

    boolean hasContracts(String hash) {
        return contracts.getIfPresent(hash) != null;
    }

    /** The services with an instance of 0.1.0, or with peers on their queue. */
    List<String> outdated() {
        return instances.asMap().values().stream()
                .filter(each -> !each.ledger())
                .map(Seen::service)
                .distinct()
                .sorted()
                .toList();
    }

    List<ServiceInfo> services() {
        List<ServiceInfo> all = new ArrayList<>();
        byService().forEach((name, seen) -> {
            Map<String, OperationInfo> operations = new LinkedHashMap<>();
            held(hashes(name, seen)).forEach(version -> version.forEach(each -> operations.put(each.name(), each)));
            Long depth = seen.stream()
                    .filter(each -> each.queueDepth() != null)
                    .max(Comparator.comparing(each -> each.instance().lastSeen()))
                    .map(Seen::queueDepth)
                    .orElse(null);
            all.add(new ServiceInfo(
                    name,
                    seen.stream().map(Seen::instance).toList(),
                    List.copyOf(operations.values()),
                    depth,
                    ScheduleInfo.merge(seen.stream().flatMap(each -> each.schedules().stream()))));
        });
        return all;
    }

    Map<String, ServiceContracts> offers() {
        Map<String, ServiceContracts> offers = new HashMap<>();
        byService().forEach((name, seen) -> {
            List<String> hashes = hashes(name, seen).stream().distinct().toList();
            List<List<OperationInfo>> versions = held(hashes);
            offers.put(
                    name,
                    new ServiceContracts(
                            seen.isEmpty() ? ServiceContracts.State.DOWN : ServiceContracts.State.UP,
                            versions.size() == hashes.size() ? versions : List.of()));
        });
        return offers;
    }

    /** Each service's instances, in the order of their start. */
    private Map<String, List<Seen>> byService() {
        Map<String, List<Seen>> all = new TreeMap<>();
        services.asMap().keySet().forEach(name -> all.put(name, new ArrayList<>()));
        instances.asMap().values().stream()
                .sorted(Comparator.comparing(each -> each.instance().startedAt()))
                .forEach(each -> all.computeIfAbsent(each.service(), name -> new ArrayList<>())
                        .add(each));
        return all;
    }

    private List<String> hashes(String service, List<Seen> seen) {
        return seen.isEmpty()
                ? Stream.ofNullable(services.getIfPresent(service)).toList()
                : seen.stream().map(Seen::contracts).toList();
    }

    private List<List<OperationInfo>> held(List<String> hashes) {
        return hashes.stream()
                .flatMap(hash -> Stream.ofNullable(contracts.getIfPresent(hash)))
                .map(Contracts::operations)
                .toList();
    }
}
