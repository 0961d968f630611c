/**
 * The external kind {@code websocket}.
 *
 * <p>It may use {@code adapter}, {@code invoker.external}, {@code invoker.http}, {@code operation},
 * {@code operation.contract} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.invoker.websocket;

import org.jspecify.annotations.NullMarked;
