package io.servicewrapper.internal.cookbook;

import io.servicewrapper.internal.support.JsonObjectReader;
import java.util.Set;

/**
 * Warns of what is not honoured in a cookbook outside its steps. It runs for each new run, so it must be quick where
 * a key is left out. The top-level keys that we do not read are the author's own, and never warn.
 */
final class TopLevelKeyCheck {
    private static final Set<String> DEFAULTS_KEYS = Set.of("workspace_id");

    private TopLevelKeyCheck() {}

    static void check(Cookbook cookbook, JsonObjectReader keys) {
        if (keys.has("defaults")) {
            keys.child("defaults").warnOfUnknownKeys(DEFAULTS_KEYS);
            WorkspaceId.checkDefault(keys.child("defaults"));
        }
        DeliveryClause.check(cookbook, keys);
    }
}
