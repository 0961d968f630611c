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
 *
 * <p>The optional attributes stand for keys of the operation's entry in {@code operations.json}. One that is left out
 * says nothing. Where both give a value and the two differ, the application does not start.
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

    /** What the operation does, for the API page and the registry. */
    String description() default "";

    /**
     * Write {@code mutates = true} if the operation changes something: its result is then recorded, and never cached. With
     * {@code mutates = false}, consecutive steps of this service may skip the broker, and a crash repeats them all.
     *
     * <p>Leaving it out means neither. That is why it is an array, which takes at most one value.
     */
    boolean[] mutates() default {};

    /**
     * The time limit of one attempt, such as {@code "500ms"}, {@code "30s"}, {@code "PT2M"} or {@code "${billing.timeout}"}.
     * A bare number is milliseconds. It overrides {@code wrapper.step.timeout}, and a step overrides it in turn.
     */
    String timeout() default "";

    /**
     * The attempts in all, at least 1. It overrides {@code wrapper.retry.max-attempts}, and a cookbook overrides it in turn.
     */
    int maxAttempts() default Integer.MIN_VALUE;

    /**
     * The input fields that hold secrets, by their names in JSON, such as {@code "card.number"}. Their values are redacted
     * in errors and final records. A name that narrowly misses a field of the input stops start-up.
     */
    String[] sensitive() default {};

    /**
     * How many calls may run at once in each instance, at least 1. A further step waits in the broker, where it takes no
     * thread and spends no attempt. A further request to the operation's endpoint gets 503.
     */
    int concurrency() default Integer.MIN_VALUE;
}
