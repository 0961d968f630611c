package io.servicewrapper.benchmarks;

import io.servicewrapper.testservers.ServiceProcess;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.springframework.amqp.core.Message;
import org.springframework.amqp.core.MessageBuilder;
import org.springframework.amqp.core.MessageDeliveryMode;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.connection.CorrelationData;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** What a team would write without the product: parse, greet, send on, wait for the confirm. It validates nothing. */
@EnableAutoConfiguration
public class SpringListener {

    private final RabbitTemplate rabbit;
    private final JsonMapper json;

    SpringListener(RabbitTemplate rabbit, JsonMapper json) {
        this.rabbit = rabbit;
        this.json = json;
    }

    public static void main(String[] args) {
        SpringApplication.run(SpringListener.class, args);
    }

    static ServiceProcess start(BenchmarkEnvironment environment, String queue, int consumers)
            throws IOException, InterruptedException {
        return environment
                .baseline(
                        SpringListener.class,
                        "--queue=" + queue,
                        "--spring.rabbitmq.addresses=" + environment.rabbit().url(),
                        "--spring.rabbitmq.listener.simple.concurrency=" + consumers,
                        "--spring.rabbitmq.cache.channel.size=" + 2 * consumers,
                        "--spring.rabbitmq.publisher-confirm-type=correlated",
                        "--management.endpoints.web.base-path=/",
                        "--spring.main.banner-mode=off",
                        "--logging.level.root=warn")
                .awaitHealthy();
    }

    @RabbitListener(queues = "${queue}")
    void step(Message message) throws Exception {
        ObjectNode run = (ObjectNode) json.readTree(message.getBody());
        JsonNode steps = run.path("steps");
        int index = run.path("next").asInt(0);
        JsonNode name = index == 0
                ? run.at("/api_input/user_name")
                : steps.path(index - 1).at("/output/message");
        ((ObjectNode) steps.path(index)).putPOJO("output", GreetingHandler.greet(name.asString()));
        run.put("next", index + 1);
        String queue = steps.has(index + 1)
                ? ComparedSystem.queue(steps.path(index + 1).path("service").asString())
                : LoadGenerator.COMPLETED;
        Message next = MessageBuilder.withBody(json.writeValueAsBytes(run))
                .setDeliveryMode(MessageDeliveryMode.PERSISTENT)
                .setCorrelationId(run.path("workflow_id").asString())
                .build();
        var confirm = new CorrelationData();
        rabbit.send("", queue, next, confirm);
        if (!confirm.getFuture().get(30, TimeUnit.SECONDS).ack()) {
            throw new IllegalStateException("The broker refused the message");
        }
    }
}
