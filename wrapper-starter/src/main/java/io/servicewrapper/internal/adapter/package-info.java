/**
 * What the clients of other servers share.
 *
 * <p>It may use only the common packages.
 */
@NullMarked
package io.servicewrapper.internal.adapter;

import org.jspecify.annotations.NullMarked;
