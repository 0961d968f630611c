/**
 * Reads and writes the messages on the broker: runs, final records, signals and timers.
 *
 * <p>It may use {@code cookbook}, {@code port} and {@code run}.
 */
@NullMarked
package io.servicewrapper.internal.message;

import org.jspecify.annotations.NullMarked;
