package io.servicewrapper;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.engine.MemoryObjectStore;
import io.servicewrapper.spi.StorageException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContentResolverTest {

    private final MemoryObjectStore store = new MemoryObjectStore(Clock.systemUTC());
    private final ContentResolver contents =
            ContentResolver.builder(store).allowedBuckets(List.of("inbox")).build();

    @TempDir
    Path folder;

    @Test
    void everyFieldThatHoldsContentOrIsLargeIsStoredAndComesBack() {
        Map<String, Object> plain = new HashMap<>(Map.of(
                "short",
                "x".repeat(16_384),
                "long",
                "é".repeat(8193),
                "n",
                1,
                "rows",
                Collections.nCopies(9000, "ab")));
        plain.put("none", null);
        Map<String, Object> output = new HashMap<>(plain);
        output.put("file", Content.of("text"));

        Map<String, Object> stored = contents.storeAll(output);

        assertThat(stored.keySet())
                .filteredOn(name -> stored.get(name) instanceof ContentDescriptor)
                .containsExactlyInAnyOrder("long", "rows", "file");
        assertThat(contents.resolveAll(stored)).containsAllEntriesOf(plain).containsEntry("file", "text");
        String reference = contents.store(Content.of("far")).storageRef().orElseThrow();
        assertThat(contents.resolveAll(Map.of("a", reference))).containsEntry("a", "far");
    }

    @Test
    void inlineHexIsDecodedAndAnUnknownEncodingIsReadAsText() {
        assertThat(contents.getAsBytes(Map.of("type", "inline", "encoding", "HEX", "content", "00fF\n41")))
                .containsExactly(0, 0xFF, 'A');
        assertThat(contents.getAsString(Map.of("type", "inline", "encoding", "rot13", "content", "41")))
                .isEqualTo("41");
        assertThatThrownBy(() -> contents.getAsBytes(Map.of("type", "inline", "encoding", "hex", "content", "4")))
                .isInstanceOfSatisfying(
                        OperationException.class, e -> assertThat(e.code()).isEqualTo("CONTENT_CORRUPT"));
    }

    @Test
    void shortTextIsInlineAndAllElseIsAFile() {
        assertThat(contents.createDescriptor(Content.of("x".repeat(16_384))).content())
                .isPresent();
        assertThat(contents.createDescriptor(Content.of("x".repeat(16_385))).storageRef())
                .isPresent();
        assertThat(contents.createDescriptor(Content.of(new byte[] {(byte) 0xFF, 0}))
                        .storageRef())
                .isPresent();
        assertThat(contents.store(Content.of("text")).fingerprint())
                .contains("982d9e3eb996f559e633f4d194def3761d909f5a3b647d1a851fead67c32c9d1");
    }

    @Test
    void theTypeIsTheGivenOneElseFromTheNameElseFromTheBytes() {
        Content pdf = Content.of("%PDF-1.7\n");

        assertThat(contents.store(pdf.withFilename("a.csv").withContentType("image/png"))
                        .contentType())
                .contains("image/png");
        assertThat(contents.store(pdf.withFilename("a #1?.CSV")).contentType()).contains("text/csv");
        assertThat(contents.store(pdf).contentType()).contains("application/pdf");
        assertThat(contents.store(pdf).storageRef().orElseThrow())
                .startsWith("minio://workflow/content/standalone/content/")
                .endsWith(".pdf");
    }

    @Property(seed = "3", tries = 100)
    void anyBytesUnderAnyNameComeBack(@ForAll byte[] bytes, @ForAll String name) {
        ContentDescriptor stored = contents.store(
                Content.from(() -> new ByteArrayInputStream(bytes)).withFilename(name));

        assertThat(contents.getAsBytes(stored.toJson())).isEqualTo(bytes);
        assertThat(contents.resolve(stored).filename()).contains(name);
        assertThat(stored.storageRef().orElseThrow())
                .matches("minio://workflow/content/standalone/content/[0-9a-f]{64}(\\.\\w+)?");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void textIsReadByItsByteOrderMark(String charset) {
        store.putIfAbsent("inbox", "note", "\uFEFFžluť".getBytes(Charset.forName(charset)));

        assertThat(contents.getAsString("minio://inbox/note")).isEqualTo("žluť");
    }

    @Test
    void textInAnotherEncodingIsReadByItsCharsetOrRefused() {
        Content latin = Content.of("café".getBytes(StandardCharsets.ISO_8859_1)).withFilename("menu.txt");

        assertThat(latin.withContentType("text/plain; charset=ISO-8859-1").text())
                .isEqualTo("café");
        assertThatThrownBy(latin::text).hasMessageContaining("menu.txt is not text in UTF-8");
    }

    @Test
    void aReaderWhoStopsAtTheSizeStillLearnsOfCorruption() throws IOException {
        ContentDescriptor stored = contents.store(Content.of("before"));
        String key = ContentResolver.parseReference(stored.storageRef().orElseThrow())
                .key();
        store.put("workflow", key, new ByteArrayInputStream("before, and more".getBytes(UTF_8)), 16, "text/plain");

        try (InputStream in = contents.openStream(stored)) {
            assertThatThrownBy(() -> in.readNBytes(6))
                    .isInstanceOfSatisfying(
                            OperationException.class, e -> assertThat(e.code()).isEqualTo("CONTENT_CORRUPT"));
        }
    }

    @Test
    void aFileIsDeletedOnlyAfterItsUploadAndOnlyIfAsked() throws IOException {
        Path file = Files.writeString(folder.resolve("a.csv"), "a,b");
        store.setDown(true);
        assertThatThrownBy(() -> contents.createDescriptorFromFile(file)).isInstanceOf(StorageException.class);
        store.setDown(false);
        contents.createDescriptorFromFile(file, null, null, false);
        assertThat(file).exists();

        assertThat(contents.createDescriptorFromFile(file).filename()).contains("a.csv");
        assertThat(file).doesNotExist();
    }

    @Test
    void metadataOfAReferenceComesFromOneLookAtTheStore() {
        store.putIfAbsent("inbox", "scans/a.pdf", new byte[7]);

        ContentDescriptor metadata = contents.getMetadata("minio://inbox/scans/a.pdf");

        assertThat(metadata.size()).hasValue(7);
        assertThat(metadata.contentType()).contains("application/pdf");
        assertThat(store.uses).hasValue(2);
    }

    @Test
    void namedFieldsGoOutAsDescriptorsAndComeBackAsText() {
        Map<String, Object> plain = Map.of("short", "a", "long", "b".repeat(20_000), "other", 1);

        Map<String, Object> stored = contents.storeOutput(plain, "short", "long", "absent");

        assertThat(ContentResolver.isDescriptor(stored.get("long"))).isTrue();
        assertThat(contents.resolveInput(stored, "short", "long", "absent")).isEqualTo(plain);
    }

    @Test
    void inlineTextIsNeverReadByAnotherCharset() {
        String latin = "text/plain; charset=iso-8859-1";
        assertThat(contents.getAsString(Map.of("type", "inline", "content", "café", "content_type", latin)))
                .isEqualTo("café");

        Content alsoUtf8 =
                Content.of("Ã©".getBytes(StandardCharsets.ISO_8859_1)).withContentType(latin);
        assertThat(contents.getAsString(contents.createDescriptor(alsoUtf8))).isEqualTo("Ã©");
    }

    @Test
    void bytesAreInlineOnlyIfTheyLookLikeText() {
        assertThat(contents.createDescriptor(Content.of(new byte[] {0, 1, 2})).storageRef())
                .isPresent();
        assertThat(contents.createDescriptor(Content.of("%PDF-1.7\n".getBytes(UTF_8)))
                        .contentType())
                .contains("application/pdf");
        assertThat(contents.createDescriptor(Content.of("a note".getBytes(UTF_8)))
                        .content())
                .contains("a note");
        assertThat(contents.createDescriptor(Content.of("%PDF-1.7\n")).content())
                .contains("%PDF-1.7\n");
    }

    @Test
    void metadataOfALocalBinaryFileStoresNothing() throws IOException {
        ContentDescriptor metadata =
                contents.getMetadata(Files.write(folder.resolve("a.png"), new byte[] {(byte) 0x89, 0}));

        assertThat(metadata.filename()).contains("a.png");
        assertThat(metadata.contentType()).contains("image/png");
        assertThat(metadata.size()).hasValue(2);
        assertThat(store.uses).hasValue(0);
    }
}
