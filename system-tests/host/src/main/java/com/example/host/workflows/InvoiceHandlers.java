package com.example.host.workflows;

import com.example.host.Invoice;
import com.example.host.InvoiceRepository;
import io.servicewrapper.OperationHandler;
import java.util.List;
import java.util.Map;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.stereotype.Component;
import org.springframework.transaction.annotation.Transactional;

@Component
class InvoiceHandlers {

    record Draft(String invoiceId, int cents) {}

    record Issued(String invoiceId, List<String> openItems) {}

    private static final Map<String, String> ANSWER = Map.of("served_by", "handler");

    private final InvoiceRepository invoices;

    InvoiceHandlers(InvoiceRepository invoices) {
        this.invoices = invoices;
    }

    @OperationHandler("issue")
    @Transactional
    public Issued issue(Draft draft) {
        invoices.save(new Invoice(draft.invoiceId(), draft.cents(), null));
        return new Issued(draft.invoiceId(), List.of());
    }

    @OperationHandler(value = "book", transactional = true, timeout = "30s")
    public Issued book(Draft draft) {
        return issue(draft);
    }

    @OperationHandler("refund")
    public Map<String, String> refund() {
        return ANSWER;
    }

    /** The application has not enabled this annotation, so it guards nothing. */
    @OperationHandler("void")
    @Secured("ROLE_ADMIN")
    public Map<String, String> makeVoid() {
        return ANSWER;
    }

    @OperationHandler("report")
    public Map<String, String> report() {
        return ANSWER;
    }

    @OperationHandler("audit")
    @PreAuthorize("hasRole('ADMIN')")
    public Map<String, String> audit() {
        return ANSWER;
    }
}
