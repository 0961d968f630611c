package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFragment;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Spares a new run the check of steps that an earlier message has had, by keeping the result with their cached text. */
final class CheckedCookbookCache {

    /** The cache of steps does not count the output template that is remembered with them. */
    private static final int MAX_REMEMBERED_OUTPUT_BYTES = 1024;

    /** A list of steps that has passed the check, together with these other parts of its cookbook. */
    private record CheckedSteps(RunLimits limits, JsonNode output, JsonNode timeout, Cookbook cookbook) {}

    private CheckedCookbookCache() {}

    static Cookbook get(JsonNode source, RunLimits limits) {
        JsonNode given = source.path("steps");
        JsonNode output = source.path("output");
        JsonNode timeout = source.path("timeout_ms");
        CheckedSteps known = JsonFragment.compiled(given, CheckedSteps.class);
        if (known != null
                && known.limits.equals(limits)
                && known.output.equals(output)
                && known.timeout.equals(timeout)) {
            return known.cookbook.with(CookbookNormaliser.withDefaultInput(source)
                    .set("steps", known.cookbook.document().path("steps")));
        }
        Cookbook cookbook = Cookbook.check(source, limits);
        if (!JsonFragment.isCached(given) || JsonSizeEstimator.exceeds(output, MAX_REMEMBERED_OUTPUT_BYTES)) {
            return cookbook;
        }
        JsonNode steps = JsonFragment.ofArray(cookbook.document()
                .path("steps")
                .valueStream()
                .map(step -> JsonFragment.ofObject((ObjectNode) step))
                .toList());
        Cookbook shared = cookbook.with(Json.object().set("steps", steps));
        shared.showsWrite();
        JsonFragment.remember(given, new CheckedSteps(limits, output, timeout, shared));
        return shared.with(Json.shallowCopy(cookbook.document()).set("steps", steps));
    }
}
