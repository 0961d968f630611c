package io.servicewrapper.internal.testkit;

import io.servicewrapper.Content;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.StepContext;
import io.servicewrapper.internal.support.JsonTreeRewriter;
import io.servicewrapper.test.OperationCall;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.POJONode;

/** A call. Its {@code given} input is shared with the run, and may hold open files. */
record RecordedCall(String service, String operation, JsonNode given, StepContext context, ContentResolver contents)
        implements OperationCall {

    @Override
    public JsonNode input() {
        return plain(given).deepCopy();
    }

    private JsonNode plain(JsonNode value) {
        return value instanceof POJONode node && node.getPojo() instanceof Content file
                ? contents.store(file).toJson()
                : JsonTreeRewriter.map(value, (name, child) -> plain(child));
    }

    @Override
    public String toString() {
        return service + "/" + operation + " " + input();
    }
}
