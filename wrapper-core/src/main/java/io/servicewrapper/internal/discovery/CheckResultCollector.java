package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Collects the first findings of a check. */
final class CheckResultCollector {

    private static final int MAX_OF_EACH = 200;

    private final Set<DocumentFault> faults = new LinkedHashSet<>();
    private final Set<DocumentFault> warnings = new LinkedHashSet<>();

    void add(DocumentFault finding, boolean refuses) {
        Set<DocumentFault> kind = refuses ? faults : warnings;
        if (kind.size() < MAX_OF_EACH) {
            kind.add(finding);
        }
    }

    CheckResult findings() {
        return new CheckResult(List.copyOf(faults), List.copyOf(warnings));
    }
}
