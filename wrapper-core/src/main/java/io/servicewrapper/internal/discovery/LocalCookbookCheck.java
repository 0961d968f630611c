package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Checks a cookbook from inside a service's jar, which knows its own contracts whether it is running or not. */
public final class LocalCookbookCheck {

    private final String service;
    private final ServiceContracts own;

    public LocalCookbookCheck(OperationRegistry operations) {
        service = operations.service();
        own = new ServiceContracts(ServiceContracts.State.UP, List.of(PublishedContracts.of(operations)));
    }

    /** Where no registry can be asked. */
    public CheckResult alone(Cookbook cookbook) {
        return CookbookCheck.of(cookbook, false, withOwn(RegistryView.OUT_OF_SIGHT), new ScalarConstraints());
    }

    /** Running instances of this service would get its steps, so their contracts win over the jar's. */
    public CheckResult among(LiveServiceCatalogue catalogue, Cookbook cookbook) {
        RegistryView registry = view(catalogue, cookbook);
        if (isRunning(registry)) {
            return CookbookCheck.of(cookbook, false, registry, new ScalarConstraints());
        }
        CheckResult found = CookbookCheck.of(cookbook, false, withOwn(registry), new ScalarConstraints());
        if (!CookbookCheck.services(cookbook).contains(service)) {
            return found;
        }
        DocumentFault absent = new DocumentFault(
                "", "the service \"" + service + "\" is not running, so its steps are checked against this jar.");
        return new CheckResult(
                found.faults(),
                Stream.concat(Stream.of(absent), found.warnings().stream()).toList());
    }

    /** For a cookbook that this service ships. It is deployed with the jar, so the jar's contracts win. */
    public CheckResult shippedAmong(LiveServiceCatalogue catalogue, Cookbook cookbook) {
        return CookbookCheck.of(cookbook, true, withOwn(view(catalogue, cookbook)), new ScalarConstraints());
    }

    /** As {@link ServiceCatalogue#requireStartable}, where this service is the only one. */
    public void requireStartable(OperationInfo.Call call, JsonNode input) {
        var none =
                new RegistryView(name -> ServiceContracts.unheard(ServiceContracts.State.MISSING), Set.of(), List::of);
        StartCheck.require(call, input, withOwn(none), new ScalarConstraints());
    }

    /** A service that the cookbook does not name may be of 0.1.0, or be called by a cookbook that this one calls. */
    private static RegistryView view(LiveServiceCatalogue catalogue, Cookbook cookbook) {
        catalogue.awaitAnswers();
        return catalogue.view(CookbookCheck.services(cookbook));
    }

    private boolean isRunning(RegistryView registry) {
        return registry.offers().apply(service).state() == ServiceContracts.State.UP;
    }

    private RegistryView withOwn(RegistryView registry) {
        return new RegistryView(
                name -> name.equals(service) ? own : registry.offers().apply(name),
                Stream.concat(Stream.of(service), registry.known().stream()).collect(Collectors.toSet()),
                registry.outdated());
    }
}
