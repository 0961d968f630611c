/**
 * Reads the JSON and YAML files that people give to commands, tests, the gateway and the {@code Workflows} bean.
 *
 * <p>It may use only the common packages.
 */
@NullMarked
package io.servicewrapper.internal.document;

import org.jspecify.annotations.NullMarked;
