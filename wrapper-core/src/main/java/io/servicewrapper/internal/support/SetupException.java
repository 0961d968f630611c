package io.servicewrapper.internal.support;

import java.util.List;

/** The service cannot start as it is set up. Each problem names the thing, the place and the fix. */
public final class SetupException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final List<String> problems;

    public SetupException(List<String> problems) {
        super(String.join("\n", problems));
        this.problems = List.copyOf(problems);
    }

    public SetupException(String problem) {
        this(List.of(problem));
    }

    public List<String> problems() {
        return problems;
    }
}
