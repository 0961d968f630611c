package com.example.hello;

import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import java.math.BigDecimal;
import org.springframework.stereotype.Component;

/** The operations of examples/saga.json. They keep nothing, where a real service would write to its database. */
@Component
class Purchases {

    private static final BigDecimal CARD_LIMIT = BigDecimal.valueOf(250);

    record Request(String order, Orders.Line line) {}

    record Reservation(String id, BigDecimal amount) {}

    record Release(String id) {}

    record Charge(String order, BigDecimal amount) {}

    record Payment(String id, BigDecimal amount) {}

    private final Orders orders;

    Purchases(Orders orders) {
        this.orders = orders;
    }

    @OperationHandler(value = "reserve-stock", description = "Sets stock aside for an order", mutates = true)
    Reservation reserveStock(Request request) {
        Orders.Line line = request.line();
        if (orders.checkStock(line).backordered() > 0) {
            throw new OperationException(409, "OUT_OF_STOCK", "There is too little of " + line.sku());
        }
        return new Reservation("RES-" + request.order(), line.amount());
    }

    @OperationHandler(value = "release-stock", description = "Undoes a reservation", mutates = true)
    Release releaseStock(Release release) {
        return release;
    }

    @OperationHandler(value = "charge-card", description = "Takes a payment", mutates = true, timeout = "10s")
    Payment chargeCard(Charge charge) {
        if (charge.amount().compareTo(CARD_LIMIT) > 0) {
            throw new OperationException(402, "CARD_DECLINED", "The card's limit is " + CARD_LIMIT);
        }
        return new Payment("PAY-" + charge.order(), charge.amount());
    }
}
