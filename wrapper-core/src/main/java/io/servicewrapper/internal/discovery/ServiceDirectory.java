package io.servicewrapper.internal.discovery;

import org.jspecify.annotations.Nullable;

/** What an engine knows of the other instances that are up. No method blocks. */
public interface ServiceDirectory {
    /** For a system in one process, where every service is of this release and has one instance. */
    ServiceDirectory LOCAL = new ServiceDirectory() {
        @Override
        public boolean keepsLedger(String service) {
            return true;
        }

        @Override
        public boolean siblingOffers(String operation) {
            return false;
        }
    };

    /** Whether the service has instances, and all of them keep the ledger. Peers and services of 0.1.0 do not. */
    boolean keepsLedger(String service);

    /** Whether another instance of this service has announced the operation. */
    boolean siblingOffers(String operation);

    /** Whether an instance of the service has announced sensitive input for the operation. With no name, for any. */
    default boolean hasSensitiveInput(String service, @Nullable String operation) {
        return false;
    }

    /** Whether an instance of the service has announced the operation as a shipped cookbook. */
    default boolean shipsCookbook(String service, String operation) {
        return false;
    }

    /** The largest {@code wrapper.limits.message-size} that an instance has announced, or 0. */
    default int largestMessageLimit() {
        return 0;
    }

    /**
     * Whether a new run may be sent straight to the service. It must be announced and keep the ledger. And another
     * service must take runs from {@code workflow.init}, or a run would wait there with no deadline running.
     */
    default boolean takesRunsDirectly(String service) {
        return false;
    }
}
