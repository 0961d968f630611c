package io.servicewrapper.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;
import org.springframework.mock.env.MockEnvironment;

class CommandWebPortTest {

    private static final String BASE_URL = "wrapper.service.execution.base-url";

    @Test
    void anApplicationThatCallsItsOwnPortKeepsItUnlessTheServiceHasIt() throws IOException {
        String port;
        try (ServerSocket service = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = String.valueOf(service.getLocalPort());
            MockEnvironment beside = chosen(port, "http://localhost:${server.port}/shop");
            assertThat(beside.getProperty("server.port")).isEqualTo("0");
            assertThat(beside.getProperty(BASE_URL)).isEqualTo("http://localhost:" + port + "/shop");
        }
        assertThat(chosen(port, "http://localhost:" + port).getProperty("server.port"))
                .isEqualTo(port);
        assertThat(chosen(port, "http://localhost:1").getProperty("server.port"))
                .isEqualTo("0");
    }

    @Test
    void aWrongPortIsNotHiddenFromTheCheckOfTheSettings() {
        assertThat(chosen("70000", "").getProperty("server.port")).isEqualTo("70000");
        assertThat(chosen("many", "").getProperty("server.port")).isEqualTo("many");
    }

    private static MockEnvironment chosen(String port, String baseUrl) {
        MockEnvironment environment =
                new MockEnvironment().withProperty("server.port", port).withProperty(BASE_URL, baseUrl);
        CommandWebPort.choose(environment, CommandRequest.BrokerUse.NEEDED);
        return environment;
    }
}
