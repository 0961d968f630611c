/**
 * The external kind {@code sql}.
 *
 * <p>It may use {@code adapter}, {@code boot.settings}, {@code invoker.external} and {@code operation}.
 */
@NullMarked
package io.servicewrapper.internal.invoker.sql;

import org.jspecify.annotations.NullMarked;
