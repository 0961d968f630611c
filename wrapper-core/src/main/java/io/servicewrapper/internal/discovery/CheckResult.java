package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;

/** What the check of a cookbook has found. Warnings do not keep it from running. */
public record CheckResult(List<DocumentFault> faults, List<DocumentFault> warnings) {

    /** These findings after the warnings of the message itself, which count as faults if the check is strict. */
    public CheckResult after(List<DocumentFault> ofMessage, boolean strict) {
        CheckResultCollector all = new CheckResultCollector();
        faults.forEach(fault -> all.add(fault, true));
        ofMessage.forEach(warning -> all.add(warning, strict));
        warnings.forEach(warning -> all.add(warning, false));
        return all.findings();
    }

    /** These findings with every warning as a fault. */
    public CheckResult withWarningsAsFaults() {
        return new CheckResult(faults, List.of()).after(warnings, true);
    }
}
