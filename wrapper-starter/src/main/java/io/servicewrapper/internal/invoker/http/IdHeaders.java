package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.internal.operation.OperationAttempt;
import io.servicewrapper.internal.support.Json;
import java.util.function.BiConsumer;
import okhttp3.Request;

/** The headers that carry a call's ids. */
public final class IdHeaders {
    public static final String WORKFLOW = "X-Workflow-Id";
    public static final String CORRELATION = "X-Correlation-Id";
    public static final String STEP = "X-Step-Id";
    public static final String TENANT = "X-Tenant-Id";
    public static final String WORKSPACE = "X-Workspace-Id";
    public static final String PERSON = "X-Person-Id";
    public static final String IDEMPOTENCY_KEY = "Idempotency-Key";
    public static final String UNDONE_KEY = "X-Undone-Idempotency-Key";

    private IdHeaders() {}

    /** The keys by which any system, also one outside, can tell a repeated call and a compensation. */
    public static Request.Builder addKeysTo(Request.Builder request, OperationAttempt call) {
        call.undoneKey().ifPresent(key -> request.header(UNDONE_KEY, PercentEncoding.header(key)));
        return request.header(IDEMPOTENCY_KEY, PercentEncoding.header(call.idempotencyKey()));
    }

    static void addTo(Request.Builder request, OperationAttempt call) {
        BiConsumer<String, String> add = (name, value) -> request.header(name, PercentEncoding.header(value));
        add.accept(WORKFLOW, call.workflowId());
        add.accept(CORRELATION, call.correlationId());
        add.accept(STEP, call.stepId());
        addKeysTo(request, call);
        call.tenantId().ifPresent(id -> add.accept(TENANT, Json.text(id)));
        call.workspaceId().ifPresent(id -> add.accept(WORKSPACE, Json.text(id)));
        call.personId().ifPresent(id -> add.accept(PERSON, Json.text(id)));
    }
}
