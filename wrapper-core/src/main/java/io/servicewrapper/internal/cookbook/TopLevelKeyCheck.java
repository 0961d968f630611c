package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.JsonObjectReader;
import io.servicewrapper.internal.support.SpellingSuggester;
import java.util.Set;

/**
 * Warns of what is not honoured in a cookbook outside its steps. It runs for each new run, so it must be quick where
 * a key is left out. The top-level keys that we do not read are the author's own, and never warn.
 */
final class TopLevelKeyCheck {
    private static final Set<String> DEFAULTS_KEYS = Set.of("workspace_id");
    private static final Set<String> DELIVERY_KEYS = Set.of("on_result");

    private TopLevelKeyCheck() {}

    static void check(Cookbook cookbook, JsonObjectReader keys) {
        Cookbook.timeoutMillis(keys);
        RetryRule.readGlobal(keys);
        if (keys.has("defaults")) {
            keys.child("defaults").warnOfUnknownKeys(DEFAULTS_KEYS);
            WorkspaceId.checkDefault(keys.child("defaults"));
        }
        DeliveryClause.check(cookbook, keys);
        if (keys.has("delivery")) {
            warnOfNearMisses(keys.child("delivery"));
        }
    }

    /** Its other keys are for whoever reads the record, who is given them all. */
    private static void warnOfNearMisses(JsonObjectReader delivery) {
        for (String key : delivery.object().propertyNames()) {
            SpellingSuggester.ofAnySpelling(key, DELIVERY_KEYS)
                    .filter(meant -> !JsonObjectReader.isAnnotation(key))
                    .ifPresent(meant -> delivery.warn(
                            key, "is only handed on with the record." + SpellingSuggester.didYouMean(meant)));
        }
    }
}
