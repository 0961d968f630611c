package io.servicewrapper.internal.failure;

/** The bounds of a run. Each has a setting under {@code wrapper.limits}. */
public record RunLimits(
        int messageBytes, int jsonDepth, int stepDepth, int steps, int loopItems, int stepExecutions, int inputBytes) {

    public static final RunLimits DEFAULTS = new RunLimits(16 << 20, 200, 32, 10_000, 100_000, 1_000_000, 64 << 20);

    public FailureException messageTooLarge(String what) {
        return exceeded(what + " is larger than " + size(messageBytes), "message-size");
    }

    public FailureException jsonTooDeep(String what) {
        return exceeded(what + " nests JSON more than " + jsonDepth + " deep", "json-depth");
    }

    public FailureException stepsTooDeep() {
        return exceeded("The cookbook nests steps more than " + stepDepth + " deep", "step-depth");
    }

    public FailureException tooManySteps() {
        return exceeded("The cookbook has more than " + steps + " steps", "steps");
    }

    public FailureException tooManyItems(String what) {
        return exceeded(what + " has more than " + loopItems + " items", "loop-items");
    }

    public FailureException tooManyExecutions() {
        return exceeded("The run needs more than " + stepExecutions + " step executions", "step-executions");
    }

    /** For a resolved input, and for a JSON reply. */
    public FailureException inputTooLarge(String what) {
        return exceeded(what + " is larger than " + size(inputBytes), "input-size");
    }

    private static String size(int bytes) {
        return bytes % (1 << 20) == 0 ? (bytes >> 20) + " MiB" : bytes + " bytes";
    }

    private static FailureException exceeded(String what, String setting) {
        return ErrorCode.LIMIT_EXCEEDED.exception(what + ", the limit set by wrapper.limits." + setting);
    }
}
