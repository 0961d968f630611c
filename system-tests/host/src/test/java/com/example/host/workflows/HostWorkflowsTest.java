package com.example.host.workflows;

import static io.servicewrapper.StepBuilder.task;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.host.InvoiceRepository;
import com.example.host.RunningHost;
import com.example.host.workflows.InvoiceHandlers.Draft;
import com.example.host.workflows.InvoiceHandlers.Issued;
import io.servicewrapper.CookbookBuilder;
import io.servicewrapper.RunFailedException;
import io.servicewrapper.Workflows;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.transaction.support.TransactionTemplate;
import tools.jackson.databind.JsonNode;

class HostWorkflowsTest extends RunningHost {

    private static final CookbookBuilder BOOK = CookbookBuilder.steps(task("host", "book"));

    @Autowired
    Workflows workflows;

    @Autowired
    InvoiceRepository invoices;

    @Test
    void aHandlerWithMethodSecurityKeepsItsEndpoint() throws Exception {
        assertThat(send("clerk", "GET", "/audit").statusCode()).isEqualTo(403);
        assertThat(send("admin", "GET", "/audit").body()).contains("handler");
    }

    @Test
    void aResultHasTheApplicationsNamesAndItsEmptyValues() throws Exception {
        assertThat(issue(100).at("/steps/issue/output")).hasToString("{\"invoice_id\":\"i-100\",\"open_items\":[]}");
    }

    @Test
    void anEntityThatIsRefusedAtTheCommitIsInvalidInput() throws Exception {
        assertThat(issue(0).toString())
                .contains("\"error_type\":\"VALIDATION\"", "{\"path\":\"cents\",\"message\":\"too little\"}");
    }

    @Test
    void aBuiltCookbookRunsATransactionalStepAndGivesItsOutputAsARecord() throws Exception {
        assertThat(workflows.run(BOOK, new Draft("typed", 5), Issued.class).get(1, TimeUnit.MINUTES))
                .isEqualTo(new Issued("typed", List.of()));
    }

    @Test
    void anEntityThatATransactionalStepCannotFlushIsInvalidInput() {
        assertThat(workflows.run(BOOK, new Draft("free", 0), Issued.class))
                .failsWithin(1, TimeUnit.MINUTES)
                .withThrowableThat()
                .havingCause()
                .isInstanceOfSatisfying(
                        RunFailedException.class,
                        failed -> assertThat(failed.code()).isEqualTo("INVALID_INPUT"));
    }

    @Test
    void onlyWhatIsSubmittedInATransactionThatCommitsIsRun(@Autowired TransactionTemplate transactions) {
        transactions.executeWithoutResult(status -> {
            workflows.submit(BOOK, new Draft("rolled-back", 5)).join();
            status.setRollbackOnly();
        });
        transactions.executeWithoutResult(
                status -> workflows.submit(BOOK, new Draft("committed", 5)).join());

        await().atMost(1, TimeUnit.MINUTES).until(() -> invoices.existsById("committed"));
        assertThat(invoices.existsById("rolled-back")).isFalse();
    }

    private JsonNode issue(int cents) throws Exception {
        Map<String, Object> step = Map.of("step_id", "issue", "service", "host", "operation", "issue");
        return workflows
                .run(Map.of("steps", List.of(step)), Map.of("invoice_id", "i-" + cents, "cents", cents))
                .get(1, TimeUnit.MINUTES);
    }
}
