/**
 * The interfaces to the broker, the step cache, the outbox and the tracer. The one to the object store is
 * {@code spi.ObjectStore}.
 *
 * <p>It may use only the common packages.
 */
@NullMarked
package io.servicewrapper.internal.port;

import org.jspecify.annotations.NullMarked;
