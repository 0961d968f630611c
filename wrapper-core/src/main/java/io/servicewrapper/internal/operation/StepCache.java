package io.servicewrapper.internal.operation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.internal.content.DescriptorFormat;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.port.ResultCache;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonSizeEstimator;
import io.servicewrapper.internal.support.StableHash;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.cfg.JsonNodeFeature;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.NullNode;

/** Decides which results are kept, under which key, and when they are purged. */
public final class StepCache {

    /** What the cache has done about a call. */
    public enum Result {
        HIT,
        MISS,
        BYPASS,
        UNAVAILABLE,
        PURGED,
        PURGE_OWED
    }

    private static final int MAX_ENTRY_BYTES = 1 << 20;
    private static final ObjectWriter SORTED = Json.MAPPER.writer().with(JsonNodeFeature.WRITE_PROPERTIES_SORTED);

    private final ResultCache cache;
    private final Duration defaultTtl;
    private final BiConsumer<String, Result> results;

    /** @param results hears the operation's name and the result */
    public StepCache(ResultCache cache, Duration defaultTtl, BiConsumer<String, Result> results) {
        this.cache = cache;
        this.defaultTtl = defaultTtl;
        this.results = results;
    }

    boolean behind() {
        return cache.behind();
    }

    /** @param step null for a call that is not a step, which may purge but is never served */
    JsonNode around(
            Contract contract,
            JsonNode input,
            OperationAttempt call,
            @Nullable StepCacheContext step,
            Callable<JsonNode> work)
            throws Exception {
        if (Objects.equals(contract.mutates(), true) || (step != null && step.writes())) {
            return write(contract, work);
        }
        if (step == null) {
            return work.call();
        }
        Long seconds = contract.cacheTtlSeconds();
        Duration ttl = seconds == null ? defaultTtl : Duration.ofSeconds(seconds);
        if (ttl.isZero() || step.bypass() || !contract.sensitiveInputFields().isEmpty() || holdsFile(input)) {
            results.accept(contract.name(), Result.BYPASS);
            return work.call();
        }
        String key = key(contract.name(), input, call, step);
        ResultCache.Lookup found = cache.get(key);
        if (found instanceof ResultCache.Hit hit) {
            results.accept(contract.name(), Result.HIT);
            return Json.read(hit.value());
        }
        results.accept(contract.name(), found instanceof ResultCache.Miss ? Result.MISS : Result.UNAVAILABLE);
        JsonNode output = work.call();
        if (found instanceof ResultCache.Miss miss
                && !JsonSizeEstimator.exceeds(output, MAX_ENTRY_BYTES)
                && !holdsFile(output)) {
            // Write bytes first, which escapes an unpaired surrogate so that it survives the cache.
            cache.put(key, miss, new String(Json.bytes(output), UTF_8), ttl);
        }
        return output;
    }

    /** A write that fails or times out may have had its effect, so it purges too. */
    private JsonNode write(Contract contract, Callable<JsonNode> work) throws Exception {
        boolean ran = true;
        try {
            return work.call();
        } catch (HeldBackException e) {
            ran = false;
            throw e;
        } finally {
            if (ran) {
                cache.purge();
                results.accept(contract.name(), cache.behind() ? Result.PURGE_OWED : Result.PURGED);
            }
        }
    }

    private String key(String operation, JsonNode input, OperationAttempt call, StepCacheContext step) {
        // The names are hashed too, since they may hold colons.
        ArrayNode identity = Json.array().add(call.service()).add(operation).add(input);
        Stream.of(call.tenantId(), call.workspaceId(), call.personId())
                .forEach(id -> identity.add(id.orElse(NullNode.getInstance())));
        if (!cache.shared() || step.waited()) {
            identity.add(step.stretch());
        }
        return "workflow:step:" + call.service() + ":" + operation + ":"
                + StableHash.of(SORTED.writeValueAsBytes(identity));
    }

    /** A stored file can change or expire while its descriptor stays the same. */
    private static boolean holdsFile(JsonNode value) {
        return value.isPojo()
                || DescriptorFormat.isDescriptor(value)
                || value.valueStream().anyMatch(StepCache::holdsFile);
    }
}
