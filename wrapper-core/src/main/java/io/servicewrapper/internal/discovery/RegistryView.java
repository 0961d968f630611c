package io.servicewrapper.internal.discovery;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What one check knows of the services.
 *
 * @param known the services that a misspelt name may have meant
 * @param outdated gives the services with an instance of 0.1.0, or with peers on their queue.
 */
record RegistryView(Function<String, ServiceContracts> offers, Set<String> known, Supplier<List<String>> outdated) {

    /** Where no registry can be asked. */
    static final RegistryView OUT_OF_SIGHT =
            new RegistryView(name -> ServiceContracts.unheard(ServiceContracts.State.OUT_OF_SIGHT), Set.of(), List::of);
}
