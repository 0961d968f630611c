/**
 * Starts one run for each firing of a schedule, however many instances have it.
 *
 * <p>It may use {@code cookbook}, {@code discovery}, {@code operation}, {@code port} and {@code state}.
 */
@NullMarked
package io.servicewrapper.internal.schedule;

import org.jspecify.annotations.NullMarked;
