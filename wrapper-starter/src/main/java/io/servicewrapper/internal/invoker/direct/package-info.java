/**
 * Runs operations in the application's own beans.
 *
 * <p>It may use {@code cookbook}, {@code operation} and {@code operation.contract}.
 */
@NullMarked
package io.servicewrapper.internal.invoker.direct;

import org.jspecify.annotations.NullMarked;
