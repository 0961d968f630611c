package io.servicewrapper.internal.discovery;

import io.servicewrapper.internal.dev.EmbeddedBroker;
import io.servicewrapper.internal.port.Broker;
import java.time.Clock;

class EmbeddedRegistryTest extends RegistryContract {

    @Override
    Broker newBroker() {
        return new EmbeddedBroker(service, 10, Clock.systemUTC());
    }
}
