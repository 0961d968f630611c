package io.servicewrapper.internal.monitoring;

import io.servicewrapper.internal.port.Broker;
import java.util.function.BooleanSupplier;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.AvailabilityState;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.health.application.ReadinessStateHealthIndicator;

/**
 * Makes Boot's readiness state depend on the broker. Unlike a default for the readiness group, this still holds when
 * the application defines that group itself, and breaks nothing when it turns the probes off.
 */
public final class BrokerReadiness implements BeanPostProcessor {

    private final ObjectProvider<ApplicationAvailability> availability;
    private final ObjectProvider<Broker> broker;
    private final BooleanSupplier wanted;

    public BrokerReadiness(
            ObjectProvider<ApplicationAvailability> availability,
            ObjectProvider<Broker> broker,
            BooleanSupplier wanted) {
        this.availability = availability;
        this.broker = broker;
        this.wanted = wanted;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean.getClass() != ReadinessStateHealthIndicator.class || !wanted.getAsBoolean()) {
            return bean;
        }
        return new ReadinessStateHealthIndicator(availability.getObject()) {
            @Override
            protected AvailabilityState getState(ApplicationAvailability application) {
                return broker.getObject().status().up()
                        ? application.getReadinessState()
                        : ReadinessState.REFUSING_TRAFFIC;
            }
        };
    }
}
