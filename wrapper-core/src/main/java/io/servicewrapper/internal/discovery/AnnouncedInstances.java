package io.servicewrapper.internal.discovery;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The other instances, as their announcements describe them. It keeps no contracts but the names of its siblings' operations. */
public final class AnnouncedInstances implements ServiceDirectory {
    private static final int MAX_INSTANCES = 10_000;

    /** An instance of that service keeps its state in the store with that id. */
    public record StoreUser(String service, String store) {}

    private record Instance(
            String service,
            String contracts,
            boolean ledger,
            @Nullable String store,
            boolean gateway,
            List<String> sensitiveOperations,
            int messageLimit,
            List<String> cookbooks) {

        static Instance of(ServiceAnnouncement heard) {
            return new Instance(
                    heard.service(),
                    heard.contracts(),
                    heard.ledger(),
                    heard.store(),
                    heard.gateway(),
                    heard.sensitiveOperations(),
                    heard.messageLimit(),
                    heard.cookbooks());
        }
    }

    private final String service;
    private final Cache<String, Instance> instances;
    private final Cache<String, Set<String>> operations;
    /** This instance as it has last announced itself. */
    private volatile @Nullable Instance own;

    AnnouncedInstances(String service, Clock clock) {
        this.service = service;
        this.instances = BoundedMaps.expiring(ServiceAnnouncement.EXPIRY, clock, MAX_INSTANCES);
        this.operations =
                Caffeine.newBuilder().maximumSize(100).executor(Runnable::run).build();
    }

    /** Takes note, and tells whether the sender is a sibling whose operations it should be asked for. */
    boolean note(ServiceAnnouncement heard) {
        if (heard.kind() == ServiceAnnouncement.Kind.GOODBYE) {
            instances.invalidate(heard.instance());
        }
        if (heard.kind() != ServiceAnnouncement.Kind.HELLO && heard.kind() != ServiceAnnouncement.Kind.HEARTBEAT) {
            return false;
        }
        instances.put(heard.instance(), Instance.of(heard));
        if (!heard.service().equals(service)) {
            return false;
        }
        if (heard.kind() == ServiceAnnouncement.Kind.HELLO) {
            operations.put(
                    heard.contracts(),
                    heard.operations().stream().map(OperationInfo::name).collect(Collectors.toSet()));
        }
        return operations.getIfPresent(heard.contracts()) == null;
    }

    void noteOwn(ServiceAnnouncement sent) {
        own = sent.kind() == ServiceAnnouncement.Kind.GOODBYE ? null : Instance.of(sent);
    }

    @Override
    public boolean keepsLedger(String name) {
        List<Instance> all =
                withOwn().filter(each -> each.service().equals(name)).toList();
        return (name.equals(service) || !all.isEmpty()) && all.stream().allMatch(Instance::ledger);
    }

    @Override
    public boolean siblingOffers(String operation) {
        return of(service)
                .flatMap(each -> Stream.ofNullable(operations.getIfPresent(each.contracts())))
                .anyMatch(names -> names.contains(operation));
    }

    @Override
    public boolean hasSensitiveInput(String name, @Nullable String operation) {
        return of(name).map(Instance::sensitiveOperations)
                .anyMatch(names -> operation == null ? !names.isEmpty() : names.contains(operation));
    }

    @Override
    public boolean shipsCookbook(String name, String operation) {
        return withOwn()
                .anyMatch(
                        each -> each.service().equals(name) && each.cookbooks().contains(operation));
    }

    @Override
    public int largestMessageLimit() {
        return withOwn().mapToInt(Instance::messageLimit).max().orElse(0);
    }

    /** A gateway may leave {@code workflow.init} to the services, so it does not count as another service. */
    @Override
    public boolean takesRunsDirectly(String name) {
        return withOwn().anyMatch(each -> each.service().equals(name))
                && keepsLedger(name)
                && withOwn().anyMatch(each -> !each.service().equals(name) && !each.gateway());
    }

    /** The services that have announced another store than this one. */
    public List<StoreUser> onOtherStores(String store) {
        return instances.asMap().values().stream()
                .flatMap(each -> Stream.ofNullable(each.store()).map(id -> new StoreUser(each.service(), id)))
                .filter(user -> !user.store().equals(store))
                .distinct()
                .sorted(Comparator.comparing(StoreUser::service))
                .toList();
    }

    private Stream<Instance> withOwn() {
        return Stream.concat(Stream.ofNullable(own), instances.asMap().values().stream());
    }

    private Stream<Instance> of(String name) {
        return instances.asMap().values().stream().filter(each -> each.service().equals(name));
    }
}
