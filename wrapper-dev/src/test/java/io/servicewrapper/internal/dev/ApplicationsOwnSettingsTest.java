package io.servicewrapper.internal.dev;

import static org.assertj.core.api.Assertions.assertThat;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.Workflows;
import io.servicewrapper.internal.boot.DisabledWrapperAutoConfiguration;
import io.servicewrapper.testservers.RabbitNode;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.amqp.core.Queue;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.amqp.support.converter.JacksonJsonMessageConverter;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Starts one application with and without the starter, and compares what belongs to the application. */
class ApplicationsOwnSettingsTest {

    private static final HttpClient HTTP = HttpClient.newHttpClient();

    private static ConfigurableApplicationContext plain;
    private static ConfigurableApplicationContext wrapped;

    record Customer(String firstName, String lastName) {}

    @EnableAutoConfiguration
    @RestController
    static class Shop {

        @Bean
        Queue inbox(@Value("${spring.application.name}") String name) {
            return new Queue(name + ".inbox");
        }

        @Bean
        JacksonJsonMessageConverter converter(JsonMapper mapper) {
            return new JacksonJsonMessageConverter(mapper, Customer.class.getPackageName());
        }

        @RabbitListener(queues = "${spring.application.name}.inbox")
        Customer listen(Customer customer) {
            return new Customer(customer.firstName(), "Listened");
        }

        @PostMapping("/customers")
        Customer echo(@RequestBody Customer customer) {
            return customer;
        }

        @GetMapping({"/health", "/docs", "/openapi.json"})
        String own() {
            return "the application's own";
        }

        @OperationHandler("ping")
        Map<String, String> ping() {
            return Map.of("answer", "pong");
        }
    }

    @BeforeAll
    static void start(@TempDir Path store) {
        List<String> settings = List.of(
                "--server.port=0",
                "--server.address=127.0.0.1",
                "--spring.jackson.property-naming-strategy=SNAKE_CASE",
                "--spring.jackson.default-property-inclusion=non_null",
                "--spring.jackson.deserialization.fail-on-unknown-properties=true",
                "--spring.mvc.problemdetails.enabled=true",
                "--spring.rabbitmq.addresses=" + RabbitNode.shared().url(),
                "--spring.rabbitmq.requested-heartbeat=7s",
                "--spring.rabbitmq.template.reply-timeout=60s",
                "--wrapper.storage.url=" + store.toUri());
        plain = new SpringApplicationBuilder(Shop.class)
                .initializers(context -> startersSources(context)
                        .forEach(source ->
                                context.getEnvironment().getPropertySources().remove(source.getName())))
                .run(with(
                        settings,
                        "--spring.application.name=own-plain",
                        "--wrapper.enabled=false",
                        "--spring.autoconfigure.exclude=" + DisabledWrapperAutoConfiguration.class.getName()));
        wrapped = new SpringApplicationBuilder(Shop.class).run(with(settings, "--spring.application.name=own-wrapped"));
    }

    @AfterAll
    static void stop() {
        Stream.of(wrapped, plain).filter(each -> each != null).forEach(ConfigurableApplicationContext::close);
    }

    @Test
    void onlyOneOfTheTwoRunsWorkflows() throws Exception {
        assertThat(plain.getBeanNamesForType(Workflows.class)).isEmpty();

        JsonNode record = wrapped.getBean(Workflows.class).run("""
                {"steps": [{"step_id": "ping", "service": "own-wrapped", "operation": "ping"}]}""").get(60, TimeUnit.SECONDS);

        assertThat(record.path("status").asString()).isEqualTo("completed");
    }

    @Test
    void ofBootsBeansOnlyReadinessBacksOff() {
        List<String> gone = new ArrayList<>(beans(plain));
        gone.removeAll(beans(wrapped));

        assertThat(beans(wrapped)).anyMatch(bean -> bean.startsWith("applicationTaskExec"));
        assertThat(gone).singleElement().asString().startsWith("readinessStateHealthIndicator ");
    }

    @Test
    void theStarterAddsNoBeanOfJacksonOrRabbitMq() {
        List<String> added = new ArrayList<>(beans(wrapped));
        added.removeAll(beans(plain));

        assertThat(added)
                .isNotEmpty()
                .noneMatch(bean -> bean.matches(".*(tools\\.jackson|springframework\\.amqp|com\\.rabbitmq).*"));
    }

    @Test
    void itsDefaultsAreForItsOwnRoutesAndItsLogIdsAlone() {
        assertThat(startersSources(wrapped))
                .flatMap(source -> List.of(((EnumerablePropertySource<?>) source).getPropertyNames()))
                .map(String::valueOf)
                .filteredOn(name -> !name.startsWith("wrapper."))
                .isNotEmpty()
                .isSubsetOf(
                        "management.endpoints.web.exposure.include",
                        "management.endpoint.health.probes.enabled",
                        "logging.pattern.level");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            POST | /customers    | application/json | */*              | {"first_name":"Ada"} | 200 application/json {"first_name":"Ada"}
            POST | /customers    | application/json | */*              | {"firstName":"Ada"}  | 400
            POST | /customers    | application/json | application/xml  | {"first_name":"Ada"} | 406
            POST | /customers    | application/json | application/yaml | {"first_name":"Ada"} | 406
            POST | /customers    | application/yaml | */*              | firstName: Ada       | 415
            GET  | /customers    | text/plain       | */*              | ''                   | 405
            GET  | /nothing      | text/plain       | */*              | ''                   | 404
            GET  | /health       | text/plain       | */*              | ''                   | 200 text/plain
            GET  | /docs         | text/plain       | */*              | ''                   | 200 text/plain
            GET  | /openapi.json | text/plain       | */*              | ''                   | 200 text/plain
            """)
    void itsControllersAnswerAlike(String method, String path, String type, String accept, String body, String expected)
            throws Exception {
        assertThat(answer(wrapped, method, path, type, accept, body))
                .isEqualTo(answer(plain, method, path, type, accept, body))
                .startsWith(expected);
    }

    @Test
    void itsMessageConvertersAndUploadLimitsAreTheSame() {
        assertThat(converters(wrapped)).isEqualTo(converters(plain));
        assertThat(wrapped.getBean("multipartConfigElement"))
                .usingRecursiveComparison()
                .isEqualTo(plain.getBean("multipartConfigElement"));
    }

    @Test
    void itsListenerAndTemplateWorkWithItsOwnConverterAndConnection() {
        for (ConfigurableApplicationContext application : List.of(plain, wrapped)) {
            String queue = application.getBean("inbox", Queue.class).getName();
            assertThat(application
                            .getBean(RabbitTemplate.class)
                            .convertSendAndReceive(queue, new Customer("Ada", "Lovelace")))
                    .isEqualTo(new Customer("Ada", "Listened"));
        }
        assertThat(connection(wrapped)).isEqualTo(connection(plain)).startsWith(7);
    }

    private static List<Object> connection(ConfigurableApplicationContext application) {
        CachingConnectionFactory spring = application.getBean(CachingConnectionFactory.class);
        var client = spring.getRabbitConnectionFactory();
        return List.of(
                client.getRequestedHeartbeat(),
                client.getConnectionTimeout(),
                client.getChannelRpcTimeout(),
                client.isAutomaticRecoveryEnabled(),
                spring.isPublisherConfirms(),
                spring.isPublisherReturns());
    }

    private static List<String> converters(ConfigurableApplicationContext application) {
        return application.getBean(RequestMappingHandlerAdapter.class).getMessageConverters().stream()
                .map(converter -> converter.getClass().getName())
                .toList();
    }

    private static String answer(
            ConfigurableApplicationContext application,
            String method,
            String path,
            String type,
            String accept,
            String body)
            throws Exception {
        String port = application.getEnvironment().getProperty("local.server.port");
        HttpResponse<String> response = HTTP.send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .headers("Content-Type", type, "Accept", accept)
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        return response.statusCode() + " "
                + response.headers().firstValue("Content-Type").orElse("") + " " + response.body();
    }

    private static List<String> beans(ConfigurableApplicationContext application) {
        return Arrays.stream(application.getBeanDefinitionNames())
                .map(name -> name + " " + application.getType(name))
                .toList();
    }

    private static List<PropertySource<?>> startersSources(ConfigurableApplicationContext application) {
        return application.getEnvironment().getPropertySources().stream()
                .filter(source -> source.getName().startsWith("wrapper") && source instanceof EnumerablePropertySource)
                .toList();
    }

    private static String[] with(List<String> settings, String... more) {
        return Stream.concat(settings.stream(), Stream.of(more)).toArray(String[]::new);
    }
}
