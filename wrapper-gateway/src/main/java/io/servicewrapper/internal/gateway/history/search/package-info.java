/**
 * Filters, orders and aggregates anything in which paths can be looked up.
 *
 * <p>It may use {@code cookbook}.
 */
@NullMarked
package io.servicewrapper.internal.gateway.history.search;

import org.jspecify.annotations.NullMarked;
