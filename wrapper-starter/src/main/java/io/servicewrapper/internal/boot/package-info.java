/**
 * Spring Boot's auto-configuration, which only wires beans, and the choice of how each operation runs.
 *
 * <p>It may use {@code adapter.rabbit}, {@code adapter.redis}, {@code adapter.storage}, {@code boot.settings},
 * {@code content.offload}, {@code cookbook}, {@code discovery}, {@code document}, {@code engine}, {@code invoker.direct},
 * {@code invoker.external}, {@code invoker.grpc}, {@code invoker.http}, {@code invoker.sql},
 * {@code invoker.websocket}, {@code monitoring}, {@code operation}, {@code operation.contract}, {@code port},
 * {@code run}, {@code schedule}, {@code state}, {@code transaction}, {@code warmup} and {@code web}.
 */
@NullMarked
package io.servicewrapper.internal.boot;

import org.jspecify.annotations.NullMarked;
