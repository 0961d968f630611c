package io.servicewrapper.internal.cli;

/** A command. It reads its files before the application starts, so that a mistake in them shows at once. */
interface ServiceCommand {

    int OK = 0;
    int FAILED = 1;
    int BAD_USAGE = 2;

    /**
     * Gives the work that is left to do. That too may throw {@link SetupException}.
     *
     * @throws SetupException if the arguments or their files are wrong
     */
    CommandRequest prepare(CommandOutput terminal);
}
