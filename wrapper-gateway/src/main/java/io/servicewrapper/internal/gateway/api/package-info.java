/**
 * The gateway's HTTP routes, the messages by which they start and control runs, and their server-sent events.
 *
 * <p>It may use {@code content}, {@code cookbook}, {@code discovery}, {@code document}, {@code engine},
 * {@code gateway.error}, {@code gateway.history}, {@code message}, {@code port}, {@code run}, {@code state} and
 * {@code web}.
 */
@NullMarked
package io.servicewrapper.internal.gateway.api;

import org.jspecify.annotations.NullMarked;
