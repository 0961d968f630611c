/**
 * Serves direct operations at their declared endpoints, and describes them in OpenAPI 3.1.
 *
 * <p>It may use {@code content}, {@code cookbook}, {@code engine}, {@code invoker.http}, {@code operation},
 * {@code operation.contract} and {@code port}.
 */
@NullMarked
package io.servicewrapper.internal.web;

import org.jspecify.annotations.NullMarked;
