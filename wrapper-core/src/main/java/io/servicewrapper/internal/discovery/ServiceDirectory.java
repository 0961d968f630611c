package io.servicewrapper.internal.discovery;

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
}
