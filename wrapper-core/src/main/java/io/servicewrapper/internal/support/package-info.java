/**
 * JSON, files as people save them, faults in documents and background threads: what every other package uses.
 *
 * <p>It may use nothing else of ours.
 */
@NullMarked
package io.servicewrapper.internal.support;

import org.jspecify.annotations.NullMarked;
