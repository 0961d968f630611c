package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks a cookbook from inside a service's jar, which knows its own contracts whether it is running or not. */
public final class LocalCookbookCheck {

    private final String service;
    private final ServiceContracts own;

    public LocalCookbookCheck(OperationRegistry operations) {
        service = operations.service();
        own = new ServiceContracts(
                ServiceContracts.State.UP,
                List.of(PublishedContracts.of(
                        operations.all().stream().map(Operation::contract).toList())));
    }

    /** Where no registry can be asked. */
    public CheckResult alone(Cookbook cookbook) {
        return check(cookbook, name -> ServiceContracts.unheard(ServiceContracts.State.OUT_OF_SIGHT), List.of());
    }

    /** Running instances of this service would get its steps, so their contracts win over the jar's. */
    public CheckResult among(LiveServiceCatalogue catalogue, Cookbook cookbook) {
        Function<String, ServiceContracts> offers = catalogue.offersFor(cookbook);
        List<String> known =
                catalogue.services().stream().map(ServiceInfo::name).toList();
        boolean running = offers.apply(service).state() == ServiceContracts.State.UP;
        CheckResult found = check(cookbook, offers, known);
        if (running || !CookbookCheck.services(cookbook).contains(service)) {
            return found;
        }
        DocumentFault absent = new DocumentFault(
                "", "the service \"" + service + "\" is not running, so its steps are checked against this jar.");
        return new CheckResult(
                found.faults(),
                Stream.concat(Stream.of(absent), found.warnings().stream()).toList());
    }

    private CheckResult check(Cookbook cookbook, Function<String, ServiceContracts> offers, List<String> others) {
        return CookbookCheck.of(
                cookbook,
                name -> name.equals(service) && offers.apply(name).state() != ServiceContracts.State.UP
                        ? own
                        : offers.apply(name),
                Stream.concat(Stream.of(service), others.stream()).collect(Collectors.toSet()),
                new ScalarConstraints());
    }
}
