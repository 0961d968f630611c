/**
 * Implements the test kit. Only Spring's test framework loads these classes.
 *
 * <p>It may use {@code adapter.storage}, {@code boot.settings}, {@code content.offload}, {@code cookbook}, {@code dev},
 * {@code discovery}, {@code document}, {@code engine}, {@code message}, {@code monitoring}, {@code operation},
 * {@code operation.contract}, {@code port}, {@code run}, {@code schedule} and {@code state}.
 */
@NullMarked
package io.servicewrapper.internal.testkit;

import org.jspecify.annotations.NullMarked;
