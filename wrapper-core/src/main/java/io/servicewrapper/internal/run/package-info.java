/**
 * A run's state, and the interpreter that decides what the run does next.
 *
 * <p>It may use {@code content}, {@code cookbook} and {@code operation.contract}.
 */
@NullMarked
package io.servicewrapper.internal.run;

import org.jspecify.annotations.NullMarked;
