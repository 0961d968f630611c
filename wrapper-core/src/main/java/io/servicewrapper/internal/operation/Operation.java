package io.servicewrapper.internal.operation;

import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.operation.contract.Contract;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/**
 * An operation that this service can run.
 *
 * @param direct whether a bean of this application runs it
 */
public record Operation(Contract contract, OperationInvoker invoker, boolean direct) {

    public String name() {
        return contract.name();
    }

    /** The cookbook that this operation is, if it is one. */
    public Optional<ShippedCookbook> cookbook() {
        return invoker instanceof CookbookInvoker shipped ? Optional.of(shipped.cookbook()) : Optional.empty();
    }

    /**
     * Whether it is called over HTTP with a method that its entry names and that usually changes something, while the
     * entry says neither {@code mutates} nor {@code cache_ttl}.
     */
    public boolean isUnmarkedWrite() {
        JsonNode external = contract.external();
        String method = contract.statedMethod();
        return !direct
                && (external == null || external.path("type").asString("").equalsIgnoreCase("rest"))
                && method != null
                && !method.equals("GET")
                && contract.mutates() == null
                && contract.cacheTtlSeconds() == null;
    }
}
