/**
 * The service's settings: where they come from, their types and their checks.
 *
 * <p>It may use {@code cookbook} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.boot.settings;

import org.jspecify.annotations.NullMarked;
