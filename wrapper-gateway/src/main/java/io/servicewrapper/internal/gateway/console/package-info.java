/**
 * The pages at {@code /console}. Their templates reach the public members of this package.
 *
 * <p>It may use {@code content}, {@code cookbook}, {@code discovery}, {@code gateway.api}, {@code gateway.auth},
 * {@code gateway.history}, {@code message} and {@code run}.
 */
@NullMarked
package io.servicewrapper.internal.gateway.console;

import org.jspecify.annotations.NullMarked;
