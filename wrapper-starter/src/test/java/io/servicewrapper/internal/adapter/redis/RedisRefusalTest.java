package io.servicewrapper.internal.adapter.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lettuce.core.AclSetuserArgs;
import io.lettuce.core.RedisClient;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.protocol.CommandType;
import io.servicewrapper.internal.port.ResultCache;
import io.servicewrapper.testservers.FreePorts;
import io.servicewrapper.testservers.RedisServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Redis answers, but with an error. */
@ExtendWith(OutputCaptureExtension.class)
class RedisRefusalTest {
    private static final Duration LONG = Duration.ofMinutes(5);

    @AutoClose
    private RedisServer redis;

    @AutoClose("shutdown")
    private RedisClient client;

    @AutoClose
    private RedisResultCache cache;

    private RedisCommands<String, String> admin;

    @BeforeEach
    void start() throws Exception {
        redis = RedisServer.start();
        client = RedisClient.create(redis.url());
        admin = client.connect().sync();
        cache = new RedisResultCache(redis.url(), "shop");
        await().pollDelay(Duration.ZERO).until(() -> !cache.behind());
    }

    private void refuse(String error) throws IOException {
        switch (error) {
            case "OOM" -> admin.configSet("maxmemory", "1");
            case "READONLY" -> admin.replicaof("127.0.0.1", FreePorts.next());
            case "NOREPLICAS" -> admin.configSet("min-replicas-to-write", "1");
            case "NOPERM" -> admin.aclSetuser("default", AclSetuserArgs.Builder.removeCommand(CommandType.EVAL));
            default -> {
                // A snapshot cannot be written to a folder that is gone.
                Files.delete(Path.of(admin.configGet("dir").get("dir")));
                admin.configSet("save", "3600 1");
                admin.bgsave();
                await().until(() -> admin.info("persistence").contains("rdb_last_bgsave_status:err"));
            }
        }
    }

    private void relent() {
        admin.configSet("maxmemory", "0");
        admin.configSet("min-replicas-to-write", "0");
        admin.configSet("save", "");
        admin.replicaofNoOne();
        admin.aclSetuser("default", AclSetuserArgs.Builder.allCommands());
    }

    private List<String> connections() {
        return admin.clientList().lines().map(line -> line.split(" ", 2)[0]).toList();
    }

    private void missAndPut(String key) {
        assertThat(cache.get(key))
                .isInstanceOfSatisfying(ResultCache.Miss.class, miss -> cache.put(key, miss, "private", LONG));
    }

    @ParameterizedTest
    @ValueSource(strings = {"OOM", "READONLY", "MISCONF", "NOREPLICAS", "NOPERM"})
    void aRefusalIsAMissThatKeepsTheConnectionAndWarnsOnce(String error, CapturedOutput output) throws IOException {
        List<String> before = connections();
        refuse(error);
        for (int i = 0; i < 3; i++) {
            missAndPut("a");
        }
        relent();
        missAndPut("a");

        assertThat(cache.get("a")).isEqualTo(new ResultCache.Hit("private"));
        assertThat(connections()).isEqualTo(before);
        assertThat(output.getAll()).containsOnlyOnce(error).doesNotContain("private", "Redis is back");
    }

    @Test
    void aFullRedisStillGivesWhatItHoldsAndIsPurged() throws IOException {
        missAndPut("old");
        refuse("OOM");
        missAndPut("new");

        assertThat(cache.get("old")).isEqualTo(new ResultCache.Hit("private"));
        assertThat(cache.get("new")).isInstanceOf(ResultCache.Miss.class);
        cache.purge();
        assertThat(cache.get("old")).isInstanceOf(ResultCache.Miss.class);
    }

    @Test
    void aRefusedPurgeIsMadeUpForOnTheSameConnection() throws IOException {
        List<String> before = connections();
        missAndPut("old");
        refuse("READONLY");
        cache.purge();

        assertThat(cache.get("old")).isInstanceOf(ResultCache.Unavailable.class);
        relent();
        await().until(() -> !cache.behind());
        assertThat(cache.get("old")).isInstanceOf(ResultCache.Miss.class);
        assertThat(connections()).isEqualTo(before);
    }

    @Test
    void anOldConnectionToAReplicaIsMadeAnew() throws IOException {
        cache.close();
        await().until(() -> connections().size() == 1);
        cache = new RedisResultCache(redis.url(), "shop", Duration.ZERO);
        await().until(() -> !cache.behind());
        List<String> before = connections();
        refuse("READONLY");
        cache.purge();
        relent();

        await().until(() -> !cache.behind());
        assertThat(connections()).hasSameSizeAs(before).isNotEqualTo(before);
    }
}
