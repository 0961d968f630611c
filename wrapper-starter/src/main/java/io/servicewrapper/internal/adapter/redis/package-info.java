/**
 * The step cache in Redis.
 *
 * <p>It may use {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.adapter.redis;

import org.jspecify.annotations.NullMarked;
