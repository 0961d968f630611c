/**
 * The errors that only the gateway gives.
 *
 * <p>It may use only the common packages.
 */
@NullMarked
package io.servicewrapper.internal.gateway.error;

import org.jspecify.annotations.NullMarked;
