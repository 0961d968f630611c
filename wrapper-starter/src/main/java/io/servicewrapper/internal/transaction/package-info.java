/**
 * Work that commits with the application's own transaction: the outbox, and steps that take effect exactly once.
 *
 * <p>It may use {@code adapter}, {@code invoker.direct}, {@code operation}, {@code operation.contract} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.transaction;

import org.jspecify.annotations.NullMarked;
