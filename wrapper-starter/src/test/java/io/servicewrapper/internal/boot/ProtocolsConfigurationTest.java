package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.testservers.FreePorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class ProtocolsConfigurationTest {
    @TempDir
    Path folder;

    private ApplicationContextRunner service(String external) throws IOException {
        Files.writeString(
                folder.resolve("operations.json"), "{\"operations\": {\"op\": {\"external\": " + external + "}}}");
        return new ApplicationContextRunner()
                .withUserConfiguration(
                        SettingsConfiguration.class, OperationsConfiguration.class, ProtocolsConfiguration.class)
                .withPropertyValues("wrapper.service.name=shop", "wrapper.config-dir=" + folder);
    }

    @ParameterizedTest
    @CsvSource({"grpc,io.grpc,grpc-services", "grpc,com.google.protobuf.util,protobuf-java-util"})
    void aKindWithoutItsLibraryNamesTheArtifact(String type, String hidden, String artifact) throws IOException {
        service("{\"type\": \"" + type + "\"}")
                .withClassLoader(new FilteredClassLoader(hidden))
                .run(context -> assertThat(context)
                        .getFailure()
                        .rootCause()
                        .hasMessageContainingAll("needs a library", artifact));
    }

    @Test
    void settingsAloneGiveADatabaseThatNeedNotBeUp() throws IOException {
        service("{\"type\": \"sql\", \"query\": \"select 1\"}")
                .withClassLoader(new FilteredClassLoader("org.springframework.jdbc"))
                .withPropertyValues(
                        "wrapper.datasources.shop.url=jdbc:postgresql://127.0.0.1:" + FreePorts.next() + "/shop")
                .run(context -> assertThat(
                                context.getBean(OperationRegistry.class).find("op"))
                        .isPresent());
    }
}
