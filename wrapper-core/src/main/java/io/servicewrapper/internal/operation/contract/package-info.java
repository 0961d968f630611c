/**
 * What operations take and give: {@code operations.json}, its field maps and schemas, and validation.
 *
 * <p>It may use {@code content} and {@code cookbook}.
 */
@NullMarked
package io.servicewrapper.internal.operation.contract;

import org.jspecify.annotations.NullMarked;
