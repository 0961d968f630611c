/**
 * What the gateway remembers of runs, in memory or in PostgreSQL, and the consumer of final records that fills it.
 *
 * <p>It may use {@code adapter}, {@code cookbook}, {@code discovery}, {@code gateway.error},
 * {@code gateway.history.search}, {@code message} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.gateway.history;

import org.jspecify.annotations.NullMarked;
