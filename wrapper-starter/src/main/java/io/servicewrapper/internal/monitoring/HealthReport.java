package io.servicewrapper.internal.monitoring;

import static java.util.Objects.requireNonNullElse;

import io.servicewrapper.internal.support.Json;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthContributor;
import org.springframework.boot.health.contributor.HealthContributors;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.health.contributor.Status;
import tools.jackson.databind.node.ObjectNode;

/**
 * The body of {@code /health}. Indicators whose name starts with {@code wrapper} appear without that prefix and with
 * their details. The application's own show only their status, since their details may be private.
 */
public final class HealthReport {

    /** The status of a dependency that is down, and that the service can do without. It fails no verdict, nor Boot's. */
    public static final Status DEGRADED = new Status("DEGRADED");

    private static final Logger log = LoggerFactory.getLogger(HealthReport.class);
    private static final Pattern OURS = Pattern.compile("wrapper(\\p{Lu})(.*)");

    private final String service;
    private final @Nullable String version;
    private final Supplier<Stream<HealthContributors>> registries;

    public HealthReport(String service, @Nullable String version, Supplier<Stream<HealthContributors>> registries) {
        this.service = service;
        this.version = version;
        this.registries = registries;
    }

    /** The verdict, and the JSON that explains it. */
    record Result(boolean healthy, ObjectNode body) {}

    Result now() {
        ObjectNode dependencies = Json.object();
        List<HealthContributors.Entry> entries =
                registries.get().flatMap(HealthContributors::stream).toList();
        boolean healthy = true;
        for (HealthContributors.Entry entry : entries) {
            if (!entry.name().equals("ping")) {
                Health health = ask(entry.name(), entry.contributor());
                healthy &= isUp(health);
                ObjectNode node = Json.object().put("status", word(isUp(health)));
                Matcher ours = OURS.matcher(entry.name());
                String name = entry.name();
                if (ours.matches()) {
                    node.put("status", word(isUp(health) && !health.getStatus().equals(DEGRADED)));
                    health.getDetails().forEach((key, value) -> node.putIfAbsent(key, Json.MAPPER.valueToTree(value)));
                    String plain = ours.group(1).toLowerCase(Locale.ROOT) + ours.group(2);
                    name = entries.stream().anyMatch(other -> other.name().equals(plain)) ? name : plain;
                }
                dependencies.set(name, node);
            }
        }
        ObjectNode body = Json.object().put("status", word(healthy)).put("service", service);
        if (version != null) {
            body.put("version", version);
        }
        body.set("dependencies", dependencies);
        return new Result(healthy, body);
    }

    private static Health ask(String name, HealthContributor contributor) {
        try {
            if (contributor instanceof HealthIndicator indicator) {
                return requireNonNullElse(indicator.health(), Health.unknown().build());
            }
            boolean up =
                    ((HealthContributors) contributor).stream().allMatch(part -> isUp(ask(name, part.contributor())));
            return (up ? Health.up() : Health.down()).build();
        } catch (RuntimeException e) {
            log.warn("The health indicator {} failed: {}", name, e.toString());
            return Health.down().build();
        }
    }

    /** As in Boot, a status that is unknown or the application's own invention is no failure. */
    private static boolean isUp(Health health) {
        return !health.getStatus().equals(Status.DOWN) && !health.getStatus().equals(Status.OUT_OF_SERVICE);
    }

    private static String word(boolean up) {
        return up ? "healthy" : "unhealthy";
    }
}
