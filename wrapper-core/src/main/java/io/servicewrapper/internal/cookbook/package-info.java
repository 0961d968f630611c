/**
 * Reads and checks a cookbook, with its steps, references, conditions and retry rules.
 *
 * <p>It may use {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.cookbook;

import org.jspecify.annotations.NullMarked;
