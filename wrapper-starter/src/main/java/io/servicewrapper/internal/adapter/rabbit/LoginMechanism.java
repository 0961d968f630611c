package io.servicewrapper.internal.adapter.rabbit;

import com.rabbitmq.client.LongString;
import com.rabbitmq.client.SaslConfig;
import com.rabbitmq.client.SaslMechanism;
import com.rabbitmq.client.impl.LongStringHelper;
import com.rabbitmq.client.impl.PlainMechanism;
import com.rabbitmq.client.impl.ValueWriter;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The SASL mechanisms that {@code auth_mechanism} may name. */
enum LoginMechanism implements SaslMechanism {
    PLAIN,
    AMQPLAIN,
    EXTERNAL,
    ANONYMOUS;

    /** Chooses the first of the named mechanisms that the broker offers. */
    static SaslConfig firstOffered(List<String> names) {
        List<LoginMechanism> wanted = names.stream().map(LoginMechanism::named).toList();
        return offered -> wanted.stream()
                .filter(mechanism -> List.of(offered).contains(mechanism.name()))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("auth_mechanism asks for " + wanted
                        + ", and the broker offers only " + Arrays.toString(offered)));
    }

    private static LoginMechanism named(String name) {
        return Arrays.stream(values())
                .filter(mechanism -> mechanism.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> UrlParameters.invalid(
                        "auth_mechanism must be plain, amqplain, external or anonymous. Repeat it to name several."));
    }

    @Override
    public String getName() {
        return name();
    }

    @Override
    public LongString handleChallenge(@Nullable LongString challenge, String user, String password) {
        return switch (this) {
            case PLAIN -> new PlainMechanism().handleChallenge(challenge, user, password);
            case AMQPLAIN -> tableWithoutLength(Map.of("LOGIN", user, "PASSWORD", password));
            case EXTERNAL, ANONYMOUS -> LongStringHelper.asLongString("");
        };
    }

    private static LongString tableWithoutLength(Map<String, Object> table) {
        var bytes = new ByteArrayOutputStream();
        try {
            new ValueWriter(new DataOutputStream(bytes)).writeTable(table);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return LongStringHelper.asLongString(Arrays.copyOfRange(bytes.toByteArray(), Integer.BYTES, bytes.size()));
    }
}
