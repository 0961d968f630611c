package io.servicewrapper.internal.boot.settings;

import io.servicewrapper.internal.support.SetupException;
import java.util.stream.Collectors;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Reports a wrong set-up as a list of problems with no stack trace, and makes the process end with code 2. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class SetupFailureAnalyzer extends AbstractFailureAnalyzer<SetupException> {

    @Override
    protected FailureAnalysis analyze(Throwable failure, SetupException cause) {
        SetupFailureExitHandler.ifUncaught(failure);
        String newline = System.lineSeparator();
        String problems =
                cause.problems().stream().map(problem -> "  - " + problem).collect(Collectors.joining(newline));
        return new FailureAnalysis(
                "The service cannot start as it is set up:" + newline + newline + problems,
                "Correct what is listed above, and start it again.",
                cause);
    }
}
