package io.servicewrapper.internal.kit;

import io.servicewrapper.internal.engine.EngineSettings;
import io.servicewrapper.internal.engine.Ports;
import io.servicewrapper.internal.json.Json;
import io.servicewrapper.internal.middleware.Middleware;
import io.servicewrapper.internal.operation.Operations;
import io.servicewrapper.internal.operation.Pipeline;
import io.servicewrapper.internal.operation.Watchdog;
import io.servicewrapper.internal.run.Rules;
import io.servicewrapper.spi.ObjectStore;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The parts of the application under test that outlive a test. */
record Application(
        EngineSettings settings,
        Ports ports,
        ObjectStore store,
        Operations operations,
        Middleware interceptors,
        Watchdog watchdog,
        JsonMapper mapper) {

    String name() {
        return settings.rules().service();
    }

    /** It has no cache and no limits, through which one test would affect the next. */
    Pipeline pipelineOf(String service) {
        Middleware middleware = service.equals(name()) ? interceptors : Middleware.NONE;
        return new Pipeline(settings.rules().limits(), ports.contents().fields(), middleware::around, null);
    }

    JsonNode toTree(Object value) {
        return Json.read(mapper.writeValueAsBytes(value));
    }

    /** The application's settings, under the name of the given service. */
    EngineSettings settingsOf(String service) {
        return new EngineSettings(
                new Rules(
                        service,
                        settings.rules().timeoutMillis(),
                        settings.rules().limits()),
                settings.concurrency(),
                settings.retry(),
                settings.stepTimeoutMillis(),
                settings.localChainMillis(),
                settings.stateRetention(),
                settings.legacyKeys(),
                settings.shutdownTimeout());
    }
}
