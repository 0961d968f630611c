package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.ContentResolver;
import io.servicewrapper.internal.content.offload.ContentServices;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.spi.DirectoryStore;
import java.nio.file.Path;

/** Content on a directory store under the build's folder. */
public final class TestContents {

    private TestContents() {}

    public static ContentServices shared() {
        Path root = Path.of("target", "test-contents").toAbsolutePath();
        return ContentServices.of(
                ContentResolver.builder(new DirectoryStore(root)).build(), 16_384, root, RunLimits.DEFAULTS);
    }
}
