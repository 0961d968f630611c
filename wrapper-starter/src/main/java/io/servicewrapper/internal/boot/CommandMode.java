package io.servicewrapper.internal.boot;

import org.springframework.core.env.Environment;

/** Tells a process that runs one command from one that serves. A command takes no share of other runs' work. */
public final class CommandMode {

    private CommandMode() {}

    public static boolean isOn(Environment environment) {
        return environment.getProperty("wrapper.internal.command", Boolean.class, false);
    }
}
