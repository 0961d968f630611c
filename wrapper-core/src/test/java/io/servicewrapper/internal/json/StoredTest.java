package io.servicewrapper.internal.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.junit.jupiter.api.Test;

class StoredTest {
    record Pinned(@JsonProperty("old_name") String renamedSince) {}

    record Unpinned(@JsonProperty("first") String first, String addedLater) {}

    @Test
    void componentIsStoredUnderItsPinnedName() {
        assertThat(Json.text(Stored.tree(new Pinned("a")))).isEqualTo("{\"old_name\":\"a\"}");
        assertThat(Stored.read(Json.object().put("old_name", "a"), Pinned.class))
                .isEqualTo(new Pinned("a"));
    }

    @Test
    void componentWithoutAPinnedNameIsRefused() {
        assertThatThrownBy(() -> Stored.bytes(new Unpinned("a", "b"))).hasStackTraceContaining("addedLater is stored");
    }
}
