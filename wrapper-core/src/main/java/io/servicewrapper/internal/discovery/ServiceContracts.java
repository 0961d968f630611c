package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a service when a cookbook is checked.
 *
 * @param versions the operations of each kind of instance, any of which may get a step. None if they are not all known
 */
record ServiceContracts(State state, List<List<OperationInfo>> versions) {

    enum State {
        UP,
        /** It has been heard, and has no instance now. */
        DOWN,
        /** It has not been heard, but its queue exists. */
        SILENT,
        /** It has not been heard, and the broker has not said whether its queue exists. */
        UNCERTAIN,
        /** There is no registry to ask. */
        OUT_OF_SIGHT,
        /** It has neither been heard nor has a queue. */
        MISSING
    }

    /** The operation as each kind of instance has it. With no name it is the default one, which is never a cookbook. */
    List<OperationInfo> candidates(@Nullable String operation) {
        return versions.stream()
                .flatMap(version -> version.stream()
                        .filter(each -> operation == null
                                ? !each.cookbook() && (version.size() == 1 || each.isDefault())
                                : each.name().equals(operation))
                        .limit(1))
                .toList();
    }

    /** What to say of this service if there are no {@link #candidates}. */
    String lacks(@Nullable String operation) {
        Set<String> names = new TreeSet<>();
        versions.forEach(version -> version.forEach(each -> names.add(each.name())));
        return "has no "
                + (operation == null
                        ? "default operation, so the step must name one."
                        : "operation \"" + operation + "\"." + SpellingSuggester.hint(operation, names))
                + " Its operations are " + names;
    }

    static ServiceContracts unheard(State state) {
        return new ServiceContracts(state, List.of());
    }
}
