package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.cookbook.CallingTaskCheck;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.cookbook.EndlessCallCheck;
import io.servicewrapper.internal.cookbook.Step;
import io.servicewrapper.internal.support.DocumentFault;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Checks a cookbook's calls of shipped cookbooks, and that every service can run what release 0.1.0 could not. */
final class CompositionCheck {

    /** Far above the default limit on step depth. A longer chain is left to the run, which ends at that limit. */
    private static final int MAX_CHAIN = 200;

    private final RegistryView registry;
    private final CheckResultCollector findings;
    private final Set<OperationInfo.Call> ending = new HashSet<>();
    private boolean callsCookbook;

    CompositionCheck(RegistryView registry, CheckResultCollector findings) {
        this.registry = registry;
        this.findings = findings;
    }

    void task(Step.Task task) {
        if (registry.offers().apply(task.service()).candidates(task.operation()).stream()
                .anyMatch(OperationInfo::cookbook)) {
            callsCookbook = true;
            CallingTaskCheck.warnings(task).forEach(warning -> findings.add(warning, false));
        }
    }

    /** Comes after {@link #task} has seen each task. */
    void whole(Cookbook cookbook, boolean shipped) {
        if (callsCookbook) {
            EndlessCallCheck.certainTasks(cookbook).forEach(this::refuseIfEndless);
        }
        String feature = shipped
                ? "is shipped by a service"
                : callsCookbook
                        ? "calls a shipped cookbook"
                        : cookbook.excludes()
                                ? "has an exclusive step"
                                : cookbook.repeats() ? "has a while or until step" : null;
        List<String> outdated =
                feature == null ? List.of() : registry.outdated().get();
        if (!outdated.isEmpty()) {
            findings.add(
                    new DocumentFault(
                            "",
                            "the cookbook " + feature
                                    + ", which release 0.1.0 and Node.js peers do not support. They take"
                                    + " runs for " + outdated
                                    + ", and may refuse this one or run its steps unprotected."
                                    + " Upgrade them first"),
                    false);
        }
    }

    private void refuseIfEndless(Step.Task task) {
        List<OperationInfo.Call> chain = new ArrayList<>();
        if (task.operation() != null && isEndless(new OperationInfo.Call(task.service(), task.operation()), chain)) {
            findings.add(
                    new DocumentFault(
                            task.header().path(),
                            "leads to cookbooks that call each other without end ("
                                    + chain.stream()
                                            .map(OperationInfo.Call::toString)
                                            .collect(Collectors.joining(" -> "))
                                    + "). Put one of these calls under a condition, or repeat with \"while\" or \"until\""),
                    chain.stream()
                            .allMatch(call ->
                                    registry.offers().apply(call.service()).state() == ServiceContracts.State.UP));
        }
    }

    /** If it is, the chain is left with the calls that lead to one of them again. */
    private boolean isEndless(OperationInfo.Call call, List<OperationInfo.Call> chain) {
        if (ending.contains(call) || chain.size() > MAX_CHAIN) {
            return false;
        }
        boolean again = chain.contains(call);
        chain.add(call);
        if (again || certainCalls(call).stream().anyMatch(next -> isEndless(next, chain))) {
            return true;
        }
        chain.remove(chain.size() - 1);
        ending.add(call);
        return false;
    }

    /** Any instance may take the call, so only what all versions of the cookbook call is certain. */
    private List<OperationInfo.Call> certainCalls(OperationInfo.Call call) {
        List<OperationInfo> versions = registry.offers().apply(call.service()).candidates(call.operation());
        return versions.stream()
                .limit(1)
                .flatMap(first -> first.certainCalls().stream())
                .filter(next ->
                        versions.stream().allMatch(each -> each.certainCalls().contains(next)))
                .toList();
    }
}
