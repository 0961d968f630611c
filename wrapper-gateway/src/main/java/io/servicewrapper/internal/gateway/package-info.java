/**
 * The gateway's auto-configuration.
 *
 * <p>It may use {@code adapter.rabbit}, {@code adapter.storage}, {@code boot}, {@code boot.settings},
 * {@code discovery}, {@code engine}, {@code gateway.api}, {@code gateway.auth}, {@code gateway.console},
 * {@code gateway.history}, {@code monitoring}, {@code operation}, {@code port} and {@code state}.
 */
@NullMarked
package io.servicewrapper.internal.gateway;

import org.jspecify.annotations.NullMarked;
