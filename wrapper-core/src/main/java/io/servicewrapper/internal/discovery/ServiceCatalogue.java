package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.cookbook.Cookbook;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** The services that have announced themselves. */
public interface ServiceCatalogue {
    /** By name. It never blocks. */
    List<ServiceInfo> services();

    /**
     * Checks a cookbook, which has passed its own check, against the services' contracts. It waits, for three seconds at
     * most, only if the cookbook names a service that has not been heard.
     */
    CheckResult check(Cookbook cookbook);

    /**
     * Checks the start of an operation by name, and waits as {@link #check} does.
     *
     * @throws FailureException with status 404 for an unknown service or operation, and 400 for a wrong input
     */
    void requireStartable(OperationInfo.Call call, JsonNode input);
}
