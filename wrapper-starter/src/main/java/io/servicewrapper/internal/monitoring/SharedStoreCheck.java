package io.servicewrapper.internal.monitoring;

import io.servicewrapper.internal.discovery.AnnouncedInstances;
import io.servicewrapper.internal.state.StoreIdentity;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.health.contributor.Health;

/**
 * Finds out whether the services on one broker share one store, without which joins and signals hang. Both sides say so.
 * Only those on the younger store are unhealthy, so that one service that is set up wrongly does not take down all others.
 */
public final class SharedStoreCheck {
    private static final Logger log = LoggerFactory.getLogger(SharedStoreCheck.class);

    private final String service;
    private final StoreIdentity identity;
    private final AnnouncedInstances others;
    private volatile String logged = "";

    public SharedStoreCheck(String service, StoreIdentity identity, AnnouncedInstances others) {
        this.service = service;
        this.identity = identity;
        this.others = others;
    }

    public Health health() {
        String own = identity.known(id -> !others.onOtherStores(id).isEmpty());
        List<AnnouncedInstances.StoreUser> apart = own == null ? List.of() : others.onOtherStores(own);
        if (own == null || apart.isEmpty()) {
            return Health.up().build();
        }
        String names = apart.stream()
                .map(user -> '"' + user.service() + '"')
                .distinct()
                .collect(Collectors.joining(", "));
        String note = "Service \"" + service + "\" keeps run state in another store than " + names
                + ", so their joins and signals hang. Give all services the same wrapper.storage.url (STORAGE_URL),"
                + " wrapper.state.url and wrapper.state.bucket.";
        if (!note.equals(logged)) {
            logged = note;
            log.error("{}", note);
        }
        boolean younger = apart.stream().anyMatch(user -> user.store().compareTo(own) < 0);
        return (younger ? Health.down() : Health.up()).withDetail("note", note).build();
    }
}
