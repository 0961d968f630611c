package io.servicewrapper.internal.cli;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.cookbook.ShippedCookbook;
import io.servicewrapper.internal.discovery.OperationInfo;
import io.servicewrapper.internal.failure.ErrorCode;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.SetupException;
import java.io.File;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import tools.jackson.databind.JsonNode;

/**
 * The argument of {@code run} where it names an operation and no file.
 *
 * @param service null for this jar's own
 */
record NamedOperation(@Nullable String service, String operation) {

    private static final Pattern NAME = Pattern.compile("(?:([^/\\\\.][^/\\\\]*)/)?([^/\\\\.][^/\\\\]*)");
    private static final Pattern DOCUMENT = Pattern.compile("(?is).*\\.(json|ya?ml)");

    /** Nothing if the argument is a file's name, or looks like one. */
    static Optional<NamedOperation> of(String argument) {
        Matcher name = NAME.matcher(argument);
        File file = new File(argument);
        return name.matches() && !DOCUMENT.matcher(argument).matches() && (!file.exists() || file.isDirectory())
                ? Optional.of(new NamedOperation(name.group(1), name.group(2)))
                : Optional.empty();
    }

    /**
     * The cookbook of the run that calls it.
     *
     * @throws SetupException if there is no such service or operation
     * @throws FailureException if the input breaks its contract
     */
    CookbookFile caller(ApplicationContext context, JsonNode input) {
        OperationRegistry own = context.getBean(OperationRegistry.class);
        var call = new OperationInfo.Call(requireNonNullElse(service, own.service()), operation);
        try {
            new RegistryConnection(context).requireStartable(own, call, input);
        } catch (FailureException e) {
            if (e.failure().is(ErrorCode.INVALID_INPUT)) {
                throw e;
            }
            throw new SetupException((service == null ? operation : call) + ": there is no such file or operation. "
                    + e.failure().message());
        }
        return CookbookFile.unwritten(
                call.toString(), ShippedCookbook.caller(call.service(), operation, Json.object()));
    }
}
