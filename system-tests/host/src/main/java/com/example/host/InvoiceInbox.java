package com.example.host;

import org.springframework.amqp.rabbit.annotation.Queue;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.stereotype.Component;

@Component
class InvoiceInbox {

    private final InvoiceRepository invoices;

    InvoiceInbox(InvoiceRepository invoices) {
        this.invoices = invoices;
    }

    @RabbitListener(queuesToDeclare = @Queue("${host.inbox}"))
    void receive(String id) {
        invoices.save(new Invoice(id, 100, null));
    }
}
