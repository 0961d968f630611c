package io.servicewrapper.internal.invoker.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.support.Json;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import okhttp3.HttpUrl;
import tools.jackson.databind.JsonNode;

class EncodingPropertiesTest {
    @Property(seed = "1", tries = 300)
    void anyTextStaysOneSegment(@ForAll String text) {
        JsonNode input = Json.object().put("id", "x" + text);
        HttpUrl url = new BaseUrl(HttpUrl.get("http://localhost/v1"))
                .request(new PathTemplate("/a/{id}/b").fill(input))
                .build()
                .url();
        assertThat(url.pathSegments()).containsExactly("v1", "a", "x" + text, "b");
    }

    @Property(seed = "1", tries = 300)
    void anyIdWithoutAPercentSignSurvivesAHeader(@ForAll String text) {
        String id = text.replace("%", "");
        String header = PercentEncoding.header(id);
        assertThat(header).matches("[ -~]*");
        assertThat(PercentEncoding.fromHeader(header.strip())).isEqualTo(id);
    }
}
