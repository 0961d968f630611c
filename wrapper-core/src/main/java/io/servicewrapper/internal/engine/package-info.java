/**
 * Takes a delivery, carries out the interpreter's effects, publishes what follows and acknowledges.
 *
 * <p>It may use {@code content}, {@code content.offload}, {@code cookbook}, {@code discovery}, {@code message},
 * {@code operation}, {@code operation.contract}, {@code port}, {@code run} and {@code state}.
 */
@NullMarked
package io.servicewrapper.internal.engine;

import org.jspecify.annotations.NullMarked;
