package io.servicewrapper.internal.adapter.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.spi.DirectoryStore;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DirectoryStoreTest extends ObjectStoreContract {
    @TempDir
    Path temp;

    private Path root;
    private ObjectStore store;

    @BeforeEach
    void open() {
        root = temp.resolve("store");
        store = new DirectoryStore(root);
    }

    @Override
    ObjectStore store() {
        return store;
    }

    @Test
    void anObjectIsAPlainFileAndDeletingItPrunesItsFolders() {
        put("a/b/c", "text");
        assertThat(root.resolve(bucket + "/a/b/c")).hasContent("text");
        store.delete(bucket, "a/b/c");
        assertThat(root.resolve(bucket)).isEmptyDirectory();
        assertThat(root.resolve(".drafts")).isEmptyDirectory();
    }

    @Test
    void pruningBreaksNoRacingWriterOrLister() throws Exception {
        inParallel(4, n -> () -> {
            for (int round = 0; round < 50; round++) {
                assertThat(store.putIfAbsent(bucket, "a/b/c/" + n, new byte[1])).isTrue();
                assertThat(keys("")).contains("a/b/c/" + n);
                store.delete(bucket, "a/b/c/" + n);
            }
            return n;
        });
        assertThat(keys("")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"../x", "a/../../x", "/x", "a//b", "a/", ".", "", "a\0b", "\ud800"})
    void aKeyThatIsNoPathInsideTheBucketIsRefused(String key) {
        assertThatThrownBy(() -> put(key, "x")).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> store.open(bucket, key)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aLinkOutOfTheBucketIsRefusedAndNotListed() throws IOException {
        put("a", "x");
        store.putIfAbsent("other", "kept", new byte[1]);
        Files.createSymbolicLink(root.resolve(bucket + "/out"), root.resolve("other"));
        assertThatThrownBy(() -> store.open(bucket, "out/kept")).hasMessageContaining("link");
        assertThatThrownBy(() -> store.delete(bucket, "out/kept")).hasMessageContaining("link");
        assertThatThrownBy(() -> put("out/new", "x")).hasMessageContaining("link");
        assertThat(keys("")).containsExactly("a");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStoreThatIsGoneIsNotTakenForAnEmptyOne(boolean replacedByFile) throws IOException {
        put("a", "x");
        Files.move(root, temp.resolve("away"));
        if (replacedByFile) {
            Files.createFile(root);
        }
        List<Runnable> uses = List.of(
                () -> store.open(bucket, "a"),
                () -> store.stat(bucket, "a"),
                () -> store.delete(bucket, "a"),
                () -> store.putIfAbsent(bucket, "a", new byte[0]),
                () -> put("a", "y"),
                () -> keys(""));
        uses.forEach(use -> assertThatThrownBy(use::run).isInstanceOf(StorageException.class));
        Files.deleteIfExists(root);
        Files.move(temp.resolve("away"), root);
        assertThat(read("a")).isEqualTo("x");
    }

    @Test
    void aStreamOfTheWrongLengthStoresNothing() {
        assertThatThrownBy(() -> store.put(bucket, "a", new ByteArrayInputStream(new byte[3]), 5, "text/plain"))
                .hasMessageContaining("expected 5 bytes");
        assertThat(keys("")).isEmpty();
    }

    @Test
    void oldDraftsAreRemovedAtStart() throws IOException {
        put("a", "x");
        Path old = Files.setLastModifiedTime(Files.createFile(root.resolve(".drafts/old")), FileTime.fromMillis(0));
        Path fresh = Files.createFile(root.resolve(".drafts/fresh"));
        store = new DirectoryStore(root);
        assertThat(old).doesNotExist();
        assertThat(fresh).exists();
    }

    @Test
    void aPathBelowAnObjectIsNoObject() {
        put("a/b", "");
        assertThat(store().open(bucket, "a/b/c")).isEmpty();
    }
}
