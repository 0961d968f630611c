package com.example.host;

import java.util.List;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
class InvoiceController {

    record Receipt(String servedBy, List<String> remarks) {}

    @PostMapping({"/invoices/{id}/refund", "/invoices/{id}/void"})
    @PreAuthorize("hasRole('ADMIN')")
    Receipt change() {
        return new Receipt("controller", List.of());
    }

    @GetMapping("/reports/{name}")
    @PreAuthorize("hasRole('ADMIN')")
    Receipt report() {
        return new Receipt("controller", List.of());
    }

    @GetMapping("/audit")
    Receipt audit() {
        return new Receipt("controller", List.of());
    }
}
