package com.example.host;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.validation.constraints.Min;
import java.time.LocalDate;
import java.util.Optional;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.type.SqlTypes;

@Entity
public class Invoice {

    /** Jackson 2 cannot write this without further modules. */
    public record Terms(LocalDate dueOn, Optional<String> note) {}

    @Id
    public String id;

    @Min(value = 1, message = "too little")
    public int cents;

    @JdbcTypeCode(SqlTypes.JSON)
    public Terms terms;

    protected Invoice() {}

    public Invoice(String id, int cents, Terms terms) {
        this.id = id;
        this.cents = cents;
        this.terms = terms;
    }
}
