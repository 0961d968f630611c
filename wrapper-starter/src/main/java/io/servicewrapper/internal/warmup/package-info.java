/**
 * Sample runs in memory, which have the JVM load and compile a hop's code while the application starts.
 *
 * <p>It may use {@code content.offload}, {@code cookbook}, {@code discovery}, {@code engine}, {@code operation},
 * {@code operation.contract}, {@code port}, {@code run} and {@code state}.
 */
@NullMarked
package io.servicewrapper.internal.warmup;

import org.jspecify.annotations.NullMarked;
