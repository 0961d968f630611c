/**
 * Runs the operations that {@code operations.json} alone describes, with one {@link ExternalKind} for each
 * {@code external.type}.
 *
 * <p>It may use {@code content}, {@code content.offload}, {@code cookbook}, {@code invoker.http}, {@code operation},
 * {@code operation.contract}, {@code port} and {@code run}.
 */
@NullMarked
package io.servicewrapper.internal.invoker.external;

import org.jspecify.annotations.NullMarked;
