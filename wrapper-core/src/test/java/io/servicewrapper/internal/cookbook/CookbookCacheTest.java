package io.servicewrapper.internal.cookbook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.internal.support.JsonFragmentCache;
import org.junit.jupiter.api.Test;

class CookbookCacheTest {
    private final JsonFragmentCache cache = Cookbook.stepCache();

    private Cookbook check(String input, String output) {
        String text =
                "{'steps':[{'step_id':'a','service':'billing','operation':'charge'}],'api_input':{'n':%s},'output':'%s'}";
        byte[] bytes = text.formatted(input, output).replace('\'', '"').getBytes(UTF_8);
        return Cookbook.checked(Json.read(bytes, cache), RunLimits.DEFAULTS);
    }

    private static boolean shareSteps(Cookbook one, Cookbook other) {
        return Json.same(one.document().path("steps"), other.document().path("steps"));
    }

    @Test
    void runsWithTheSameStepsShareThemAndKeepTheirOwnInput() {
        Cookbook first = check("1", "{{steps.a.output}}");
        Cookbook second = check("2", "{{steps.a.output}}");

        assertThat(shareSteps(first, second)).isTrue();
        assertThat(second.input().path("n").intValue()).isEqualTo(2);
    }

    @Test
    void knownStepsWithAnotherOutputAreCheckedAgain() {
        check("1", "{{steps.a.output}}");

        assertThatThrownBy(() -> check("1", "{{steps.b.output}}")).hasMessageContaining("does not exist");
    }

    @Test
    void aLargeOutputIsNotKeptWithTheSteps() {
        assertThat(shareSteps(check("1", "x".repeat(2000)), check("1", "x".repeat(2000))))
                .isFalse();
    }
}
