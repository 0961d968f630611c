/**
 * The forms that content takes: descriptors, media types and text.
 *
 * <p>It may use only the common packages.
 */
@NullMarked
package io.servicewrapper.internal.content;

import org.jspecify.annotations.NullMarked;
