package com.example.shop;

import io.servicewrapper.OperationHandler;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import java.time.LocalDate;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.type.SqlTypes;
import org.springframework.stereotype.Component;
import org.springframework.transaction.annotation.Transactional;

/** Keeps a date in a JSON column, which Jackson 3 can write and a bare Jackson 2 cannot. */
@Component
public class Archive {

    public record Entry(String text, LocalDate day) {}

    @Entity(name = "Filing")
    public static class Filing {
        @Id
        long id;

        @JdbcTypeCode(SqlTypes.JSON)
        Entry entry;
    }

    private final EntityManager database;

    Archive(EntityManager database) {
        this.database = database;
    }

    @OperationHandler("file")
    @Transactional
    public Shop.Receipt file(Shop.Receipt receipt) {
        Filing filing = new Filing();
        filing.entry = new Entry(receipt.text() + ", filed", LocalDate.of(2030, 1, 31));
        database.persist(filing);
        database.flush();
        database.clear();
        return new Shop.Receipt(database.find(Filing.class, filing.id).entry.text());
    }
}
