package com.example.host;

import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

@Component
public class ReminderJob {

    /** The id of the invoice that the job writes. */
    public static final String REMINDER = "reminder";

    private final InvoiceRepository invoices;

    ReminderJob(InvoiceRepository invoices) {
        this.invoices = invoices;
    }

    @Scheduled(fixedDelay = 60_000)
    void remind() {
        invoices.save(new Invoice(REMINDER, 500, null));
    }
}
