package io.servicewrapper.internal.engine;

import io.servicewrapper.internal.discovery.ServiceDirectory;
import org.jspecify.annotations.Nullable;

/** A directory in which every service but one is announced and keeps the ledger. */
record KnownServices(String peer, String sensitiveOperation, int largestMessageLimit) implements ServiceDirectory {

    static KnownServices except(String peer) {
        return new KnownServices(peer, "none", 0);
    }

    @Override
    public boolean keepsLedger(String service) {
        return !service.equals(peer);
    }

    @Override
    public boolean siblingOffers(String operation) {
        return false;
    }

    @Override
    public boolean hasSensitiveInput(String service, @Nullable String operation) {
        return sensitiveOperation.equals(operation);
    }

    @Override
    public boolean takesRunsDirectly(String service) {
        return keepsLedger(service);
    }
}
