/**
 * The commands that any service's jar takes.
 *
 * <p>It may use {@code adapter.storage}, {@code boot}, {@code boot.settings}, {@code content}, {@code cookbook},
 * {@code discovery}, {@code document}, {@code message}, {@code operation}, {@code operation.contract}, {@code port},
 * {@code run} and {@code web}.
 */
@NullMarked
package io.servicewrapper.internal.cli;

import org.jspecify.annotations.NullMarked;
