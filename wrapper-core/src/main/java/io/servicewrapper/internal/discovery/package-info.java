/**
 * Which services are up and what they offer, the check of a cookbook against that, and step events.
 *
 * <p>It may use {@code content}, {@code cookbook}, {@code operation}, {@code operation.contract}, {@code port} and
 * {@code run}.
 */
@NullMarked
package io.servicewrapper.internal.discovery;

import org.jspecify.annotations.NullMarked;
