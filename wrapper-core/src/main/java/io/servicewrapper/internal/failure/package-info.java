/**
 * Why a step or a run has failed: error codes, their details, and the limits of a run.
 *
 * <p>It may use only the common packages.
 */
@NullMarked
package io.servicewrapper.internal.failure;

import org.jspecify.annotations.NullMarked;
