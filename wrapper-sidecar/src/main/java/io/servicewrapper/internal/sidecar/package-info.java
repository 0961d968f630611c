/**
 * The sidecar's main class.
 *
 * <p>It may use only the common packages.
 */
@NullMarked
package io.servicewrapper.internal.sidecar;

import org.jspecify.annotations.NullMarked;
