package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.cookbook.Cookbook;
import io.servicewrapper.internal.discovery.CheckResult;
import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.discovery.StepEvent;
import io.servicewrapper.internal.discovery.StepEventSink;
import io.servicewrapper.internal.discovery.StepEventSource;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.support.DocumentFault;
import io.servicewrapper.internal.support.Json;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** A whole service on the embedded broker, whose contracts come from its handlers' types. */
class AnnouncedServiceTest {

    public record Listed(String name) {}

    public record Unlisted(String name) {
        @JsonAnyGetter
        public Map<String, Object> more() {
            return Map.of("extra", 1);
        }
    }

    public interface Named {
        String getName();
    }

    public static class Payment {
        public int amount = 5;
    }

    public static class CardPayment extends Payment {
        public String card = "visa";
    }

    public record Both(Listed listed, Named named) {}

    @EnableAutoConfiguration
    static class Shop {
        @OperationHandler("unlisted")
        Unlisted unlisted() {
            return new Unlisted("a");
        }

        @OperationHandler("pay")
        Payment pay() {
            return new CardPayment();
        }

        @OperationHandler("both")
        Both both() {
            return new Both(new Listed("a"), () -> "b");
        }
    }

    private static final String COOKBOOK = """
            {"steps": [{"step_id": "a", "service": "shop", "operation": "unlisted"},
                       {"step_id": "b", "service": "shop", "operation": "both"}],
             "output": ["{{steps.a.output.extra}}", "{{steps.b.output.named.extra}}", "{{steps.b.output.listed.extra}}"]}""";

    private static ConfigurableApplicationContext start(boolean command) {
        return new SpringApplicationBuilder(Shop.class)
                .web(WebApplicationType.NONE)
                .run("--wrapper.service.name=shop", "--wrapper.mq.url=", "--wrapper.internal.command=" + command);
    }

    @Test
    void itIsCheckedAgainstReportsItsStepsAndSaysGoodbye() {
        ServiceCatalogue catalogue;
        try (var shop = start(false)) {
            catalogue = shop.getBean(ServiceCatalogue.class);
            assertThat(catalogue
                            .check(Cookbook.checked(Json.read(COOKBOOK), RunLimits.DEFAULTS))
                            .faults())
                    .extracting(DocumentFault::path)
                    .containsExactly("output[2]");

            String paying = """
                    {"steps": [{"step_id": "p", "service": "shop", "operation": "pay"}], "output": "{{steps.p.output.%s}}"}""";
            assertThat(catalogue.check(Cookbook.checked(Json.read(paying.formatted("card")), RunLimits.DEFAULTS)))
                    .isEqualTo(new CheckResult(List.of(), List.of()));
            assertThat(catalogue
                            .check(Cookbook.checked(Json.read(paying.formatted("amuont")), RunLimits.DEFAULTS))
                            .warnings()
                            .toString())
                    .contains("Did you mean \"amount\"?");
            assertThat(shop.getBean(Workflows.class)
                            .run(paying.formatted("card"))
                            .join()
                            .path("api_output")
                            .asString())
                    .isEqualTo("visa");

            List<StepEvent> events = new CopyOnWriteArrayList<>();
            shop.getBean(StepEventSource.class).subscribe(events::addAll);
            await().until(shop.getBean(StepEventSink.class)::wanted);
            shop.getBean(Workflows.class).run(COOKBOOK).join();
            await().until(() ->
                    events.stream().filter(event -> !event.stepId().equals("p")).count() == 4);
        }
        assertThat(catalogue.services())
                .singleElement()
                .satisfies(service -> assertThat(service.instances()).isEmpty());
    }

    @Test
    void aCommandAnnouncesNothing() {
        try (var shop = start(true)) {
            ServiceCatalogue catalogue = shop.getBean(ServiceCatalogue.class);

            await().during(Duration.ofMillis(200))
                    .until(() -> catalogue.services().isEmpty());
        }
    }
}
