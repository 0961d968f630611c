package io.servicewrapper.internal.discovery;

import static org.awaitility.Awaitility.await;

import io.servicewrapper.internal.adapter.rabbit.RabbitBroker;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.adapter.rabbit.RabbitOptions;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.testservers.RabbitNode;
import io.servicewrapper.testservers.TcpProxy;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class RabbitRegistryTest extends RegistryContract {

    private static final Duration NEVER = Duration.ofDays(1);

    private final RabbitNode node = RabbitNode.shared();

    @Override
    Broker newBroker() {
        return brokerAt(node.url());
    }

    @Test
    void afterALostConnectionBothSidesCatchUpWithoutAHeartbeat() throws IOException {
        try (TcpProxy proxy = new TcpProxy(node.port());
                Broker behind = brokerAt(node.urlAt(proxy.port()))) {
            ServiceCatalogue cutOff = LiveServiceCatalogue.listening(behind, Clock.systemUTC());
            announcer(behind, "before", NEVER, any -> {});
            awaitVersions(cutOff, "before");

            proxy.refuse();
            await().until(() -> !behind.status().up());
            announcer("meanwhile", NEVER, any -> {});
            ServiceCatalogue connected = LiveServiceCatalogue.listening(broker, Clock.systemUTC());
            awaitVersions(connected, "meanwhile");
            proxy.resume();

            awaitVersions(cutOff, "before", "meanwhile");
            awaitVersions(connected, "before", "meanwhile");
        }
    }

    private Broker brokerAt(String url) {
        return new RabbitBroker(
                RabbitEndpoint.fromUrl(url),
                new RabbitOptions(service, false, true, 10, Duration.ofSeconds(10), RabbitOptions.defaultByteBudget()));
    }
}
