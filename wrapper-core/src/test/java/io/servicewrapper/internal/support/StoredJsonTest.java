package io.servicewrapper.internal.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.junit.jupiter.api.Test;

class StoredJsonTest {
    record Pinned(@JsonProperty("old_name") String renamedSince) {}

    record Unpinned(@JsonProperty("first") String first, String addedLater) {}

    @Test
    void componentIsStoredUnderItsPinnedName() {
        assertThat(Json.text(StoredJson.tree(new Pinned("a")))).isEqualTo("{\"old_name\":\"a\"}");
        assertThat(StoredJson.read(Json.object().put("old_name", "a"), Pinned.class))
                .isEqualTo(new Pinned("a"));
    }

    @Test
    void componentWithoutAPinnedNameIsRefused() {
        assertThatThrownBy(() -> StoredJson.bytes(new Unpinned("a", "b")))
                .hasStackTraceContaining("addedLater is stored");
    }
}
