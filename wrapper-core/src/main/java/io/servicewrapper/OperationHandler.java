package io.servicewrapper;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a bean's method an operation of this service.
 *
 * <p>The method may take the input (a record, a bean, a {@code Map} or a {@code JsonNode}) and a {@link StepContext},
 * in either order. It returns a value, {@code void} or a {@code CompletionStage}. When {@code operations.json} has no
 * entry for the operation, its contract comes from these types. A field of type {@link Content} is a file.
 *
 * <p>Many threads call the method at once, through the bean's proxy. A retry or a crash may bring the same step again,
 * so a method that writes should use {@link StepContext#idempotencyKey}.
 *
 * <p>To fail with a status and a code, throw an {@link OperationException}. Spring's exceptions that have a status keep
 * it. Any other is a {@code HANDLER_ERROR}, and the step is retried.
 */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface OperationHandler {

    /**
     * Whether the method runs in a transaction of the application's database, in which a step's result is recorded too.
     * Its changes there are then made exactly once, however often the step comes. It implies {@code mutates}.
     */
    boolean transactional() default false;

    /** The operation's name, as cookbooks and {@code operations.json} write it. */
    String value();
}
