/**
 * The broker port on RabbitMQ.
 *
 * <p>It may use {@code adapter} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.adapter.rabbit;

import org.jspecify.annotations.NullMarked;
