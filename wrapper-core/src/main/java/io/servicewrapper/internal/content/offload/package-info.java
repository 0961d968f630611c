/**
 * Moves large values and files between a run and the object store, unseen by handlers.
 *
 * <p>It may use {@code content}, {@code cookbook} and {@code operation.contract}.
 */
@NullMarked
package io.servicewrapper.internal.content.offload;

import org.jspecify.annotations.NullMarked;
