package com.example.shop;

import io.servicewrapper.OperationHandler;
import org.springframework.amqp.rabbit.annotation.Queue;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.stereotype.Component;

/** Asks its own listener through its own template, both of which Spring Boot has set up. */
@Component
class Warehouse {

    private final RabbitTemplate rabbit;

    Warehouse(RabbitTemplate rabbit) {
        this.rabbit = rabbit;
        rabbit.setReplyTimeout(30_000);
    }

    @OperationHandler("file")
    Shop.Receipt file(Shop.Receipt receipt) {
        return new Shop.Receipt((String) rabbit.convertSendAndReceive("warehouse", receipt.text()));
    }

    @RabbitListener(queuesToDeclare = @Queue("warehouse"))
    String onMessage(String text) {
        return text + ", filed";
    }
}
