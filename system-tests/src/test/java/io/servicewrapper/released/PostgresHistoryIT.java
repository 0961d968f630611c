package io.servicewrapper.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.testservers.PostgresServer;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Today's gateway opens the dump of a release's database, and answers as that release's gateway did. */
class PostgresHistoryIT {

    private static final JsonMapper JSON = JsonMapper.shared();

    static List<Path> dumps() throws IOException {
        return ReleaseFiles.named("history.sql");
    }

    @ParameterizedTest
    @MethodSource("dumps")
    void everyRunIsListedFoundAndShownAsItWasAndNewRunsJoinThem(Path dump, @TempDir Path folder) throws Exception {
        String url = PostgresServer.shared().newDatabase();
        try (Connection connection = DriverManager.getConnection(url, PostgresServer.USER, "");
                Statement statement = connection.createStatement()) {
            statement.execute(Files.readString(dump));
        }

        try (var gateway = SampleApplication.start(
                folder,
                "--wrapper.gateway.history.url=" + url,
                "--wrapper.gateway.history.username=" + PostgresServer.USER,
                "--wrapper.gateway.history.retention=36500d")) {
            for (String line : Files.readAllLines(dump.resolveSibling("history-answers.jsonl"))) {
                JsonNode asked = JSON.readTree(line);
                String path = asked.path("path").asString();
                HttpResponse<String> response = asked.has("body")
                        ? gateway.post(path, asked.path("body").toString())
                        : gateway.get(path);
                assertThat(response.statusCode())
                        .as("%s: %s", path, response.body())
                        .isEqualTo(200);
                String answer = path.endsWith("/events") ? eventsAsArray(response.body()) : response.body();
                assertHolds(path + " ", JSON.readTree(answer), asked.path("answer"));
            }

            int before = countRuns(gateway);
            gateway.post("/workflows?wait=50s", "{\"steps\": [{\"service\": \"sample\", \"operation\": \"write\"}]}");
            assertThat(countRuns(gateway)).isEqualTo(before + 1);
        }
    }

    private static int countRuns(SampleApplication gateway) throws Exception {
        return JSON.readTree(gateway.get("/workflows").body()).path("items").size();
    }

    private static String eventsAsArray(String stream) {
        return stream.lines()
                .filter(line -> line.startsWith("data:"))
                .map(line -> line.substring("data:".length()))
                .collect(Collectors.joining(",", "[", "]"));
    }

    /** An object may have gained fields. All else is equal. */
    private static void assertHolds(String place, JsonNode today, JsonNode released) {
        assertThat(today.getNodeType()).as(place).isEqualTo(released.getNodeType());
        if (released.isObject()) {
            released.forEachEntry((name, value) -> assertHolds(place + "." + name, today.path(name), value));
        } else if (released.isArray()) {
            assertThat(today.size()).as("the length of %s", place).isEqualTo(released.size());
            for (int i = 0; i < released.size(); i++) {
                assertHolds(place + "[" + i + "]", today.path(i), released.path(i));
            }
        } else {
            assertThat(today.toString()).as(place).isEqualTo(released.toString());
        }
    }
}
