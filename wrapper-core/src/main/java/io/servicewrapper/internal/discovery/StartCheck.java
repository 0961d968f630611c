package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.contract.ScalarConstraints;
import io.servicewrapper.internal.operation.contract.SchemaOutline;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import tools.jackson.databind.JsonNode;

/** Checks a start by name, whose input is known. As in a cookbook's check, what may work is no fault. */
final class StartCheck {

    private StartCheck() {}

    /** @throws FailureException with status 404 for an unknown service or operation, and 400 for a wrong input */
    static void require(OperationInfo.Call call, JsonNode input, RegistryView registry, ScalarConstraints constraints) {
        ServiceContracts offer = registry.offers().apply(call.service());
        String service = "The service \"" + call.service() + "\" ";
        if (offer.state() == ServiceContracts.State.MISSING) {
            throw notFound(
                    ErrorCode.UNKNOWN_SERVICE,
                    service + "is unknown." + SpellingSuggester.hint(call.service(), registry.known())
                            + " The known services are " + new TreeSet<>(registry.known()));
        }
        if (offer.state() != ServiceContracts.State.UP || offer.versions().isEmpty()) {
            return;
        }
        StaticValue given = StaticValue.written(input);
        List<DocumentFault> faults = offer.candidates(call.operation()).stream()
                .map(operation ->
                        new InputTypeCheck(constraints).faults(given, SchemaOutline.of(operation.input()), ""))
                .min(Comparator.comparingInt(List::size))
                .orElseThrow(() -> notFound(ErrorCode.UNKNOWN_OPERATION, service + offer.lacks(call.operation())));
        if (!faults.isEmpty()) {
            CheckResultCollector first = new CheckResultCollector();
            faults.forEach(fault ->
                    first.add(new DocumentFault(fault.path().replaceFirst("^\\.", ""), fault.message()), true));
            throw ErrorCode.INVALID_INPUT.exception(
                    "Invalid input of " + call, first.findings().faults());
        }
    }

    private static FailureException notFound(ErrorCode code, String message) {
        return new FailureException(Failure.reported(404, code.name(), message, List.of()));
    }
}
