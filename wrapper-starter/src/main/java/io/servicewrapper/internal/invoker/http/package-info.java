/**
 * Runs operations in an HTTP service.
 *
 * <p>It may use {@code adapter}, {@code content}, {@code operation}, {@code operation.contract} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.invoker.http;

import org.jspecify.annotations.NullMarked;
