package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.support.DocumentFault;
import java.util.List;

/** What the check of a cookbook has found. Warnings do not keep it from running. */
public record CheckResult(List<DocumentFault> faults, List<DocumentFault> warnings) {}
