package io.servicewrapper.internal.discovery;

/** Whether an instance takes part in the registry. A command and the test kit do not. */
public enum RegistryVisibility {
    ANNOUNCED,
    SILENT
}
