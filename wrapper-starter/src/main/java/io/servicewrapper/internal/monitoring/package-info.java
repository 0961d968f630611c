/**
 * Health, metrics, statistics and spans.
 *
 * <p>It may use {@code discovery}, {@code engine}, {@code operation}, {@code operation.contract}, {@code port} and
 * {@code state}.
 */
@NullMarked
package io.servicewrapper.internal.monitoring;

import org.jspecify.annotations.NullMarked;
