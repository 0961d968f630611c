package com.example.shop;

import io.servicewrapper.OperationHandler;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

@SpringBootApplication
public class Shop {

    record Order(String item) {}

    record Receipt(String text) {}

    @OperationHandler("sell")
    Receipt sell(Order order) {
        return new Receipt("One " + order.item());
    }

    public static void main(String[] args) {
        SpringApplication.run(Shop.class, args);
    }
}
