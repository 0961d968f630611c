package io.servicewrapper.internal.simulation;

import io.servicewrapper.OperationException;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.HeldBackException;
import io.servicewrapper.internal.operation.HeldStepPacer;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.operation.contract.OperationsFileReader;
import io.servicewrapper.internal.support.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The systems behind the operations. A read answers anew on each call, and a write has its effect once for each key. */
final class SimulatedHandlers {
    private static final List<Contract> CONTRACTS = OperationsFileReader.read(Json.read("""
            {"operations": {"read": {"mutates": false}, "look": {},
              "write": {"mutates": true, "output": {"receipt": "string"}}, "call": {"output": {"receipt": "string"}}}}
            """), name -> Optional.empty());

    private enum Behaviour {
        SUCCEED(true),
        REFUSE(false),
        BE_UNAVAILABLE(false),
        HANG(false),
        ACT_AND_HANG(true),
        ACT_AND_DROP_CONNECTION(true),
        SUCCEED_TOO_LATE(true),
        GIVE_BAD_OUTPUT(true);

        final boolean acts;

        Behaviour(boolean acts) {
            this.acts = acts;
        }
    }

    private final SimulatedSystem system;
    private final Set<String> keysWithEffect = new HashSet<>();
    private final Set<String> undoneKeys = new HashSet<>();

    SimulatedHandlers(SimulatedSystem system) {
        this.system = system;
    }

    List<Operation> operations(SimulatedInstance instance) {
        return Stream.concat(
                        CONTRACTS.stream()
                                .map(contract ->
                                        new Operation(contract, (input, call) -> handle(instance, input, call), true)),
                        system.shipped.of(instance.service).stream())
                .toList();
    }

    private JsonNode handle(SimulatedInstance instance, JsonNode input, OperationAttempt call) {
        if (!instance.reachesPort()) {
            throw new OperationException(503, "ENDED", "The process has ended");
        }
        if (system.faults.strikes(SimulatedFault.HELD_BACK, 6)) {
            throw new HeldBackException(
                    ErrorCode.RATE_LIMITED.failure("Too many").withRetryAfter(700), new HeldStepPacer(), 1);
        }
        if (!input.path("holding").isEmpty()) {
            int place = system.history.note(() -> instance.name + " is holding " + input.path("holding"));
            system.history.callsUnderKeys.add(
                    new SimulationHistory.CallUnderKeys(place, call.idempotencyKey(), input.path("holding")));
        }
        if (call.workflowId().startsWith(SimulatedRivals.PREFIX)) {
            instance.spendInHandler(system.oneOf(List.of(0, 5, 300, 900)));
            return Json.object();
        }
        try {
            return input.has("at") ? write(instance, input, call) : read(instance, call);
        } catch (OperationException e) {
            if (e.status() == 409 && system.scheduler.millis() < call.deadline().toEpochMilli()) {
                system.history.refusals.add(new SimulationHistory.Refusal(call.stepId(), system.scheduler.millis()));
            }
            throw e;
        }
    }

    private JsonNode read(SimulatedInstance instance, OperationAttempt call) {
        Behaviour behaviour = system.faults.strikes(SimulatedFault.FAILING_CALL, 4)
                ? system.oneOf(List.of(Behaviour.REFUSE, Behaviour.REFUSE, Behaviour.BE_UNAVAILABLE, Behaviour.HANG))
                : Behaviour.SUCCEED;
        List<String> items = new ArrayList<>(List.of("A", "B", "C", "D"));
        Collections.shuffle(items, system.random);
        ObjectNode output = Json.object().put("value", system.random.nextInt(2));
        items.subList(0, system.random.nextInt(4)).forEach(output.putArray("list")::add);
        system.history.note(() -> instance.name + " reads " + call.stepId() + ": " + behaviour + " " + output);
        takeTime(instance, behaviour);
        fail(behaviour);
        return output;
    }

    private JsonNode write(SimulatedInstance instance, JsonNode input, OperationAttempt call) {
        SimulationHistory.Write write = new SimulationHistory.Write();
        write.step = call.stepId();
        write.key = call.idempotencyKey();
        write.undoneKey = call.undoneKey().orElse(null);
        write.input = input;
        write.at = system.scheduler.millis();
        write.deadline = call.deadline().toEpochMilli();
        Behaviour behaviour = behaviourOf(write);
        write.begun = system.history.note(() ->
                "%s calls %s under %.6s: %s %s".formatted(instance.name, write.step, write.key, behaviour, input));
        system.history.writes.add(write);
        if (behaviour.acts) {
            write.tookEffect = true;
            keysWithEffect.add(write.key);
            undoneKeys.add(write.undoneKey);
        }
        takeTime(instance, behaviour);
        write.ended =
                system.history.note(() -> "%s ends %s under %.6s".formatted(instance.name, write.step, write.key));
        write.inTime = system.scheduler.millis() < write.deadline;
        write.answer = SimulationHistory.Answer.FAILURE;
        fail(behaviour);
        if (behaviour == Behaviour.GIVE_BAD_OUTPUT) {
            write.answer = SimulationHistory.Answer.BAD_OUTPUT;
            return Json.object().put("receipt", 7);
        }
        write.answer = SimulationHistory.Answer.SUCCESS;
        return Json.object()
                .put("receipt", write.key)
                .put("pad", "x".repeat(system.random.nextInt(5) == 0 ? 600 : 0))
                .set("at", input.path("at"));
    }

    /** Some systems answer a repeated key with a conflict, and all refuse a key that has been undone. */
    private Behaviour behaviourOf(SimulationHistory.Write write) {
        if (undoneKeys.contains(write.key) || (keysWithEffect.contains(write.key) && system.random.nextInt(3) == 0)) {
            return Behaviour.REFUSE;
        }
        return system.faults.strikes(SimulatedFault.FAILING_CALL, 4)
                ? system.oneOf(List.of(Behaviour.values()))
                : Behaviour.SUCCEED;
    }

    private void takeTime(SimulatedInstance instance, Behaviour behaviour) {
        boolean late = behaviour == Behaviour.HANG
                || behaviour == Behaviour.ACT_AND_HANG
                || behaviour == Behaviour.SUCCEED_TOO_LATE;
        instance.spendInHandler(late ? SimulatedInstance.STEP_TIMEOUT_MILLIS : system.oneOf(List.of(0, 0, 5, 300)));
        if (behaviour == Behaviour.SUCCEED_TOO_LATE) {
            instance.spendInHandler(system.oneOf(List.of(0, 50, 4000)));
        }
    }

    private void fail(Behaviour behaviour) {
        switch (behaviour) {
            case REFUSE -> throw new OperationException(409, "REFUSED", "No");
            case BE_UNAVAILABLE ->
                throw new FailureException(Failure.reported(503, "UNAVAILABLE", "Not now", List.of())
                        .withRetryAfter(system.retryAfterMillis));
            case HANG, ACT_AND_HANG -> throw ErrorCode.STEP_TIMEOUT.exception("The time ran out");
            case ACT_AND_DROP_CONNECTION -> throw ErrorCode.CONNECTION_FAILED.exception("The connection broke");
            default -> {}
        }
    }
}
