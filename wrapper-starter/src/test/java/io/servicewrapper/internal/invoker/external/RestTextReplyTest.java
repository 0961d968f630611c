package io.servicewrapper.internal.invoker.external;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.invoker.http.ScriptedServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RestTextReplyTest {
    @AutoClose
    private final ScriptedServer server = new ScriptedServer();

    private final ExternalFixture service = new ExternalFixture(new RestKind(server.sender, ScriptedServer.LIMITS));

    private ExternalFixture start(String keys) {
        return service.start("{" + keys + "'external': {'type': 'rest', 'endpoint': '" + server.url()
                + "/hooks/T0-private', 'headers': {'X-Key': '${KEY:key-private}'}}}");
    }

    @Test
    void plainTextIsAnOutputOnlyWhereNoneIsDeclared() {
        server.reply(200, "ok\n", "Content-Type: text/plain");
        assertThat(start("").call("{}")).isEqualTo(json("{'text': 'ok\\n'}"));
        assertThat(start("'output': {'id': 'string'}, ").failure("{}").code()).isEqualTo("INVALID_OUTPUT");
    }

    @Test
    void aRedirectGivesAwayNeitherTheEndpointsPathNorAKey() {
        server.reply(308, "", "Location: /v2/T0-private/key-private/send");
        assertThat(start("").failure("{}").message()).contains(server.url() + "/v2/[REDACTED]/[REDACTED]/send");
    }
}
