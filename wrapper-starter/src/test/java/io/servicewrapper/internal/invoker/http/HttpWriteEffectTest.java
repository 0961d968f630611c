package io.servicewrapper.internal.invoker.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.failure.WriteEffect;
import io.servicewrapper.internal.invoker.external.ExternalFixture;
import io.servicewrapper.internal.invoker.external.RestKind;
import java.io.IOException;
import java.net.Socket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a failed HTTP call says that it may have done. */
class HttpWriteEffectTest {

    enum Caller {
        HTTP_MODE,
        REST,
        REST_WITH_A_SECRET
    }

    @AutoClose
    private final ScriptedServer server = new ScriptedServer();

    private WriteEffect effect(Caller caller) {
        if (caller == Caller.HTTP_MODE) {
            return catchThrowableOfType(FailureException.class, server::post).effect();
        }
        ExternalFixture service = new ExternalFixture(new RestKind(server.sender, ScriptedServer.LIMITS));
        service.environment.setProperty("API_KEY", "key-31337");
        String headers = caller == Caller.REST ? "" : ", 'headers': {'Authorization': 'Bearer ${API_KEY}'}";
        return service.start("{'external': {'type': 'rest', 'endpoint': '" + server.url() + "/pay'" + headers + "}}")
                .effect("{}");
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedConnectionHasNoEffect(Caller caller) throws IOException {
        server.stopListening();

        assertThat(effect(caller)).isEqualTo(WriteEffect.NONE);
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedRequestHasNoEffect(Caller caller) {
        server.reply(409, "{}");

        assertThat(effect(caller)).isEqualTo(WriteEffect.NONE);
    }

    @ParameterizedTest
    @EnumSource
    void aConnectionThatBreaksAfterTheRequestLeavesItInDoubt(Caller caller) {
        server.script = Socket::close;

        assertThat(effect(caller)).isEqualTo(WriteEffect.POSSIBLE);
        assertThat(server.received).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource
    void aSuccessThatIsTooLargeHasHappened(Caller caller) {
        server.reply(200, "\"" + "x".repeat(200_000) + "\"");

        assertThat(effect(caller)).isEqualTo(WriteEffect.CERTAIN);
    }

    @ParameterizedTest
    @EnumSource
    void aSuccessThatIsNoJsonHasHappened(Caller caller) {
        server.reply(200, "<p>Paid</p>", "Content-Type: text/html");

        assertThat(effect(caller)).isEqualTo(WriteEffect.CERTAIN);
    }
}
