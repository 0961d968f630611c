/**
 * What is kept of runs in the object store: ledgers, joins, parked runs, signals and exclusive keys. No object that counts is ever changed.
 *
 * <p>It may use {@code cookbook}, {@code message} and {@code run}.
 */
@NullMarked
package io.servicewrapper.internal.state;

import org.jspecify.annotations.NullMarked;
