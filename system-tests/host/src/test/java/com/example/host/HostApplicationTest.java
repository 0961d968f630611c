package com.example.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.time.LocalDate;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.beans.factory.annotation.Autowired;

/** The application's own tests. They run with and without the starter. */
class HostApplicationTest extends RunningHost {

    private static final Duration PATIENCE = Duration.ofMinutes(1);

    @Autowired
    InvoiceRepository invoices;

    @ParameterizedTest
    @CsvSource({"POST, /invoices/7/refund", "POST, /invoices/7/void", "GET, /reports/daily"})
    void onlyAnAdminGetsAnAnswerAndItHasTheApplicationsJsonStyle(String method, String path) throws Exception {
        assertThat(send("stranger", method, path).statusCode()).isEqualTo(401);
        assertThat(send("clerk", method, path).statusCode()).isEqualTo(403);
        assertThat(send("admin", method, path).body()).isEqualTo("{\"served_by\":\"controller\"}");
    }

    @Test
    void aJsonColumnIsReadAsItWasWritten() {
        var terms = new Invoice.Terms(LocalDate.of(2027, 1, 31), Optional.of("net"));

        invoices.save(new Invoice("with-terms", 100, terms));

        assertThat(invoices.findById("with-terms").orElseThrow().terms).isEqualTo(terms);
    }

    @Test
    void theListenerStoresWhatItIsSent(@Autowired RabbitTemplate rabbit) {
        rabbit.convertAndSend("host.inbox", "by-message");

        await().atMost(PATIENCE).until(() -> invoices.existsById("by-message"));
    }

    @Test
    void theScheduleRuns() {
        await().atMost(PATIENCE).until(() -> invoices.existsById(ReminderJob.REMINDER));
    }
}
