package io.servicewrapper.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ApiFactsTest {

    @Test
    void aRemovalAndAChangeAreBreaksAndAnAdditionIsNot() {
        ApiFacts today = new ApiFacts();
        today.put("kept", 1);
        today.put("changed", 3);
        today.put("added", 4);

        assertThat(today.breaksOf(List.of("kept\t1", "changed\t2", "removed\t5")))
                .containsExactly("changed: was 2, and is now 3", "removed: is gone");
    }
}
