package io.servicewrapper.internal.content.offload;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.failure.RunLimits;
import java.nio.file.Path;

/** The parts that deal with content, built on one store with one set of settings. */
public record ContentServices(ContentResolver resolver, LargeValueOffloader offloader, ContentFieldConverter fields) {

    public static ContentServices of(ContentResolver resolver, int threshold, Path tempDir, RunLimits limits) {
        LargeValueOffloader offloader = new LargeValueOffloader(resolver, threshold, limits);
        return new ContentServices(
                resolver, offloader, new ContentFieldConverter(resolver, offloader, tempDir, limits));
    }
}
