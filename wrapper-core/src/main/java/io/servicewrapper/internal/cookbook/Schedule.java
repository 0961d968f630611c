package io.servicewrapper.internal.cookbook;

import java.time.Instant;
import java.util.Locale;
import tools.jackson.databind.JsonNode;

/**
 * When a shipped cookbook starts by itself, and with what input.
 *
 * @param name empty for a cookbook's only schedule, unless that has one
 */
public record Schedule(String cookbook, String name, FiringTimes times, JsonNode input, CatchUp catchUp) {
    /** Which of the firings that were missed while the service was down are started. */
    public enum CatchUp {
        LATEST,
        ALL,
        NONE;

        public String spelling() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** What the workflow ids of its runs begin with. */
    public String id(String service) {
        return id(service, cookbook, name);
    }

    public static String id(String service, String cookbook, String name) {
        return service + "." + cookbook + (name.isEmpty() ? "" : "." + name);
    }

    public String workflowId(String service, Instant firing) {
        return id(service) + "@" + firing;
    }
}
