/** The ledger, by which all copies of a run come to agree. It uses {@code state} for its entries and {@code wire} for a run's state. */
@NullMarked
package io.servicewrapper.internal.ledger;

import org.jspecify.annotations.NullMarked;
