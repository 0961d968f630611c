package com.example.hello;

import io.servicewrapper.OperationHandler;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.springframework.stereotype.Component;

/** The operations of examples/order.json and of the cookbook take-inventory. Their contracts come from their types. */
@Component
class Orders {

    private static final NavigableMap<String, Integer> STOCK = new TreeMap<>(Map.of("KETTLE", 12, "MUG", 80, "TEA", 3));
    private static final int PAGE_SIZE = 2;

    record Line(String sku, int quantity, BigDecimal price) {
        BigDecimal amount() {
            return price.multiply(BigDecimal.valueOf(quantity));
        }
    }

    record Availability(String sku, int backordered) {}

    record Basket(List<Line> lines) {}

    record Sum(BigDecimal amount) {}

    record Discount(BigDecimal amount, int percent) {}

    record Bill(String order, String customer, BigDecimal amount) {}

    record Invoice(String number, String customer, BigDecimal total) {}

    record Cursor(Optional<String> after, Optional<Integer> counted) {}

    record Page(String last, int units, boolean more) {}

    @OperationHandler(value = "count-stock", description = "Adds the next page of articles to a count")
    Page countStock(Cursor cursor) {
        String after = cursor.after().orElse("");
        List<String> page =
                STOCK.tailMap(after, false).keySet().stream().limit(PAGE_SIZE).toList();
        String last = page.isEmpty() ? after : page.get(page.size() - 1);
        int units =
                cursor.counted().orElse(0) + page.stream().mapToInt(STOCK::get).sum();
        return new Page(last, units, STOCK.higherKey(last) != null);
    }

    @OperationHandler("check-stock")
    Availability checkStock(Line line) {
        return new Availability(line.sku(), Math.max(0, line.quantity() - STOCK.getOrDefault(line.sku(), 0)));
    }

    @OperationHandler("add-up")
    Sum addUp(Basket basket) {
        return new Sum(basket.lines().stream().map(Line::amount).reduce(BigDecimal.ZERO, BigDecimal::add));
    }

    @OperationHandler("apply-discount")
    Sum applyDiscount(Discount discount) {
        BigDecimal share = BigDecimal.valueOf(100 - discount.percent(), 2);
        return new Sum(discount.amount().multiply(share).setScale(2, RoundingMode.HALF_UP));
    }

    @OperationHandler("issue-invoice")
    Invoice issueInvoice(Bill bill) {
        return new Invoice("INV-" + bill.order(), bill.customer(), bill.amount());
    }
}
