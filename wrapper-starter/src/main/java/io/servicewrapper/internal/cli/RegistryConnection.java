package io.servicewrapper.internal.cli;

import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.discovery.CheckResult;
import io.servicewrapper.internal.discovery.LiveServiceCatalogue;
import io.servicewrapper.internal.discovery.LocalCookbookCheck;
import io.servicewrapper.internal.discovery.OperationInfo;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.port.Broker;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import tools.jackson.databind.JsonNode;

/** A command's view of the other services. With no real broker, or one that does not answer, it knows only this jar. */
final class RegistryConnection {
    private final boolean expected;
    private final @Nullable LiveServiceCatalogue catalogue;

    /** Waits for the broker, for at most {@code wrapper.mq.confirm-timeout}. */
    RegistryConnection(ApplicationContext context) {
        Broker broker = context.getBean(Broker.class);
        expected = !(broker instanceof OfflineBroker) && !broker.status().kind().equals("embedded");
        LiveServiceCatalogue listening = expected ? LiveServiceCatalogue.listening(broker, Clock.systemUTC()) : null;
        catalogue = expected && SetupCheck.connects(context) ? listening : null;
    }

    boolean hasFailed() {
        return expected && catalogue == null;
    }

    CheckResult check(OperationRegistry own, Cookbook cookbook) {
        LocalCookbookCheck check = new LocalCookbookCheck(own);
        return catalogue == null ? check.alone(cookbook) : check.among(catalogue, cookbook);
    }

    /** For a cookbook that is one of these operations. */
    CheckResult checkShipped(OperationRegistry own, Cookbook cookbook) {
        LocalCookbookCheck check = new LocalCookbookCheck(own);
        return catalogue == null ? check.alone(cookbook) : check.shippedAmong(catalogue, cookbook);
    }

    /** As {@link LiveServiceCatalogue#requireStartable}. A broker that does not answer is left for the start to report. */
    void requireStartable(OperationRegistry own, OperationInfo.Call call, JsonNode input) {
        if (catalogue != null) {
            catalogue.requireStartable(call, input);
        } else if (!expected) {
            new LocalCookbookCheck(own).requireStartable(call, input);
        }
    }
}
