package io.servicewrapper.internal.invoker.external;

import static io.servicewrapper.internal.invoker.external.ExternalFixture.json;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.failure.ErrorType;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.invoker.http.ScriptedServer;
import io.servicewrapper.internal.support.Json;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GraphqlKindTest {

    private final ScriptedServer server = new ScriptedServer();
    private final ExternalFixture service = new ExternalFixture(new GraphqlKind(server.sender, ScriptedServer.LIMITS));

    @BeforeEach
    void start() {
        service.environment.withProperty("URL", server.url()).withProperty("KEY", "key-31337");
        service.start("""
                {'input': {'name': 'string'}, 'external': {'type': 'graphql', 'endpoint': '${URL}',
                  'headers': {'X-Key': '${KEY}'}, 'query': 'mutation($n: String) { add(n: $n) { id } }',
                  'variables': {'n': '$.name'}, 'mapping': {'output': {'id': '$.data.add.id'}}}}""");
    }

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    @Test
    void inputsTravelAsVariablesAndAMutationCountsAsAWrite() {
        server.reply(200, "{\"data\": {\"add\": {\"id\": 7}}, \"errors\": []}");

        assertThat(service.call("{'name': ') { all }'}")).isEqualTo(json("{'id': 7}"));
        assertThat(Json.read(server.received.get(0).body()))
                .isEqualTo(json(
                        "{'query': 'mutation($n: String) { add(n: $n) { id } }', 'variables': {'n': ') { all }'}}"));
        assertThat(service.operations().all().get(0).contract().mutates()).isTrue();
    }

    @Test
    void errorsBesideDataFailTheStepWithoutTheSecret() {
        server.reply(200, "{\"data\": {}, \"errors\": [{\"message\": \"bad key-31337\"}]}");

        Failure failure = service.failure("{}");

        assertThat(failure.type()).isEqualTo(ErrorType.BUSINESS);
        assertThat(failure.code()).isEqualTo("GRAPHQL_ERROR");
        assertThat(failure.details()).containsExactly(json("{'message': 'bad [REDACTED]'}"));
    }

    @Test
    void aReplyThatIsNotGraphqlIsInvalidOutput() {
        assertThat(service.failure("{}").code()).isEqualTo("INVALID_OUTPUT");
    }
}
