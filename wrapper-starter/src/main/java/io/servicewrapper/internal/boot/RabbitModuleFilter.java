package io.servicewrapper.internal.boot;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;

/**
 * Turns off Spring Boot 4.2's module for RabbitMQ, which the starter brings, in an application on 4.0 or 4.1. Those have
 * the same beans in a module of another name, and an application with both does not start.
 */
final class RabbitModuleFilter implements AutoConfigurationImportFilter {
    static final String PACKAGE = "org.springframework.boot.rabbitmq.autoconfigure.";

    static boolean isBeforeRenaming(@Nullable String bootVersion) {
        return bootVersion != null && bootVersion.matches("4\\.[01]\\..*");
    }

    @Override
    public boolean[] match(@Nullable String[] classes, AutoConfigurationMetadata metadata) {
        boolean old = isBeforeRenaming(SpringBootVersion.getVersion());
        boolean[] kept = new boolean[classes.length];
        for (int i = 0; i < classes.length; i++) {
            String name = classes[i];
            kept[i] = !old || name == null || !name.startsWith(PACKAGE);
        }
        return kept;
    }
}
