/**
 * The external kind {@code grpc}.
 *
 * <p>It may use {@code boot.settings}, {@code invoker.external}, {@code operation} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.invoker.grpc;

import org.jspecify.annotations.NullMarked;
