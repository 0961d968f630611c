/**
 * This service's operations, and the one pipeline through them, with its middleware and its cache.
 *
 * <p>It may use {@code content}, {@code content.offload}, {@code cookbook}, {@code operation.contract} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.operation;

import org.jspecify.annotations.NullMarked;
