package io.servicewrapper.internal.failure;

/** Stack traces for the log. An exception's message often quotes a payload, so it goes to the record alone. */
public final class StackTraces {

    private static final int MAX_CAUSES = 8;

    private StackTraces() {}

    public static Throwable withoutMessages(Throwable thrown) {
        return copy(thrown, MAX_CAUSES);
    }

    private static Throwable copy(Throwable thrown, int causes) {
        Throwable cause = thrown.getCause();
        Throwable copy = new Throwable(
                thrown.getClass().getName(), cause == null || causes == 0 ? null : copy(cause, causes - 1));
        copy.setStackTrace(thrown.getStackTrace());
        return copy;
    }
}
