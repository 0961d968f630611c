package io.servicewrapper.internal.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.internal.port.BrokerMessage;
import java.time.Clock;
import org.junit.jupiter.api.Test;

class AnnouncedInstancesTest {

    private final AnnouncedInstances directory = new AnnouncedInstances("own", Clock.systemUTC());

    private static ServiceAnnouncement announcement(String kind, String instance, String service, String more) {
        String text = "{'version':1,'kind':'%s','instance':'%s','service':'%s','service_version':'1','contracts':'h'%s}"
                .formatted(kind, instance, service, more);
        return ServiceAnnouncement.read(
                        new BrokerMessage(text.replace('\'', '"').getBytes(UTF_8), null, null, null))
                .orElseThrow();
    }

    private void hear(String instance, String service, String more) {
        directory.note(announcement("HEARTBEAT", instance, service, more));
    }

    @Test
    void aServiceTakesRunsDirectlyOnlyWhileAnotherWouldPassThemOn() {
        hear("1", "first", ",'ledger':true");
        hear("2", "gateway", ",'ledger':true,'gateway':true");
        assertThat(directory.takesRunsDirectly("first")).isFalse();

        hear("3", "second", ",'ledger':true");
        assertThat(directory.takesRunsDirectly("first")).isTrue();
        assertThat(directory.takesRunsDirectly("unheard")).isFalse();

        directory.note(announcement("GOODBYE", "1", "first", ""));
        assertThat(directory.takesRunsDirectly("first")).isFalse();
    }

    @Test
    void thisInstanceCountsOnceItHasAnnouncedItself() {
        hear("1", "first", ",'ledger':true");
        assertThat(directory.takesRunsDirectly("own")).isFalse();

        directory.noteOwn(announcement("HELLO", "0", "own", ",'ledger':true"));
        assertThat(directory.takesRunsDirectly("own")).isTrue();
        assertThat(directory.takesRunsDirectly("first")).isTrue();
    }

    @Test
    void oneInstanceWithoutTheLedgerCountsForItsService() {
        hear("1", "first", ",'ledger':true");
        hear("2", "first", "");
        directory.noteOwn(announcement("HELLO", "0", "own", ""));

        assertThat(directory.takesRunsDirectly("first")).isFalse();
        assertThat(directory.keepsLedger("own")).isFalse();
    }

    @Test
    void sensitiveOperationsAndLimitsAreThoseOfAnyInstance() {
        hear("1", "first", ",'message_limit':2000");
        hear("2", "first", ",'message_limit':1000,'sensitive_operations':['login']");

        assertThat(directory.hasSensitiveInput("first", "login")).isTrue();
        assertThat(directory.hasSensitiveInput("first", null)).isTrue();
        assertThat(directory.hasSensitiveInput("first", "greet")).isFalse();
        assertThat(directory.hasSensitiveInput("second", "login")).isFalse();
        assertThat(directory.largestMessageLimit()).isEqualTo(2000);
    }

    @Test
    void aHeartbeatTellsWhichOperationsAreCookbooks() {
        hear("1", "shop", "");
        assertThat(directory.shipsCookbook("shop", "checkout")).isFalse();

        hear("2", "shop", ",'cookbooks':['checkout']");

        assertThat(directory.shipsCookbook("shop", "checkout")).isTrue();
        assertThat(directory.shipsCookbook("shop", "pack")).isFalse();
        assertThat(directory.shipsCookbook("other", "checkout")).isFalse();
    }
}
