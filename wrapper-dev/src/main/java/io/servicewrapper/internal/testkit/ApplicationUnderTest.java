package io.servicewrapper.internal.testkit;

import io.servicewrapper.internal.discovery.ServiceDirectory;
import io.servicewrapper.internal.engine.EnginePorts;
import io.servicewrapper.internal.engine.EngineSettings;
import io.servicewrapper.internal.engine.RunOutputReader;
import io.servicewrapper.internal.operation.MiddlewareChain;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationPipeline;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.operation.TimeoutWatchdog;
import io.servicewrapper.internal.port.Outbox;
import io.servicewrapper.internal.run.InterpreterSettings;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.spi.ObjectStore;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The parts of the application under test that outlive a test. As a directory it stands for the registry, which a test lacks. */
record ApplicationUnderTest(
        EngineSettings settings,
        EnginePorts ports,
        ObjectStore store,
        OperationRegistry operations,
        MiddlewareChain interceptors,
        TimeoutWatchdog watchdog,
        RunOutputReader outputs,
        @Nullable Outbox outbox,
        JsonMapper mapper)
        implements ServiceDirectory {

    String name() {
        return settings.interpreter().service();
    }

    @Override
    public boolean keepsLedger(String service) {
        return true;
    }

    @Override
    public boolean siblingOffers(String operation) {
        return false;
    }

    @Override
    public boolean shipsCookbook(String service, String operation) {
        return service.equals(name())
                && operations.find(operation).flatMap(Operation::cookbook).isPresent();
    }

    /** The pipeline has no cache and no rate or concurrency limits, since those would let one test affect the next. */
    OperationPipeline pipelineOf(String service) {
        MiddlewareChain middleware = service.equals(name()) ? interceptors : MiddlewareChain.NONE;
        return new OperationPipeline(
                settings.interpreter().limits(), ports.contents().fields(), middleware::around, null);
    }

    /** Waits for the outbox, if there is one, and gives a number that grows with each commit to it. */
    long awaitOutbox() {
        try {
            return outbox == null ? 0 : outbox.awaitTurns();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("The test was interrupted while the outbox was sending", e);
        }
    }

    JsonNode toTree(Object value) {
        return Json.read(mapper.writeValueAsBytes(value));
    }

    /** The application's settings, under the name of the given service. */
    EngineSettings settingsOf(String service) {
        return new EngineSettings(
                new InterpreterSettings(
                        service,
                        settings.interpreter().timeoutMillis(),
                        settings.interpreter().limits(),
                        settings.interpreter().strict()),
                settings.concurrency(),
                settings.retry(),
                settings.stepTimeoutMillis(),
                settings.localChainMillis(),
                settings.stateRetention(),
                settings.legacyKeys(),
                settings.shutdownTimeout());
    }
}
