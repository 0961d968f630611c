/**
 * Decides who may use the gateway's routes and pages.
 *
 * <p>It may use {@code gateway.error}, {@code port} and {@code web}.
 */
@NullMarked
package io.servicewrapper.internal.gateway.auth;

import org.jspecify.annotations.NullMarked;
