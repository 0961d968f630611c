/**
 * The object store on S3, in PostgreSQL or in a directory, and the sweeps that remove what is old.
 *
 * <p>It may use {@code adapter} and {@code boot.settings}.
 */
@NullMarked
package io.servicewrapper.internal.adapter.storage;

import org.jspecify.annotations.NullMarked;
