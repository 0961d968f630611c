/**
 * Stand-ins for RabbitMQ and the object store during development.
 *
 * <p>It may use {@code boot}, {@code boot.settings} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.dev;

import org.jspecify.annotations.NullMarked;
