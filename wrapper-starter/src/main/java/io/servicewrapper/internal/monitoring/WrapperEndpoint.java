package io.servicewrapper.internal.monitoring;

import io.servicewrapper.internal.operation.Operation;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** {@code /actuator/wrapper}. It is exposed by default, so it is read-only until the application says otherwise. */
@Endpoint(id = "wrapper", defaultAccess = Access.READ_ONLY)
public final class WrapperEndpoint {

    private final String service;
    private final Supplier<List<Operation>> operations;
    private final InstanceStatistics statistics;

    public WrapperEndpoint(String service, Supplier<List<Operation>> operations, InstanceStatistics statistics) {
        this.service = service;
        this.operations = operations;
        this.statistics = statistics;
    }

    /** The marker interface keeps the application's Jackson settings away from it. */
    public record Overview(String service, List<Summary> operations, Map<String, Long> statistics)
            implements OperationResponseBody {}

    /** One operation. */
    public record Summary(String name, String description, boolean direct) {}

    @ReadOperation
    public Overview overview() {
        List<Summary> summaries = operations.get().stream()
                .map(each -> new Summary(each.name(), each.contract().description(), each.direct()))
                .toList();
        return new Overview(service, summaries, statistics.snapshot());
    }

    @DeleteOperation
    public void reset() {
        statistics.reset();
    }
}
