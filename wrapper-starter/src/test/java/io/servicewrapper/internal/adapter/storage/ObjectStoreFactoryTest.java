package io.servicewrapper.internal.adapter.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ObjectStoreFactoryTest {
    @Test
    void aFileUrlMayNameLocalhost(@TempDir Path folder) {
        String url = folder.toUri().toString().replace("file://", "file://localhost");

        assertThat(ObjectStoreFactory.path(url)).isEqualTo(folder);
    }
}
