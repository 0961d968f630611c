package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.servicewrapper.Content;
import io.servicewrapper.ContentDescriptor;
import io.servicewrapper.ContentResolver;
import io.servicewrapper.OperationException;
import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.adapter.storage.TestContents;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.operation.contract.Contract;
import io.servicewrapper.internal.support.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

@SuppressWarnings("ArrayRecordComponent")
class FilesTest {
    record One(Content file) {}

    record Bytes(byte[] first, byte[] second) {}

    record Named(String file) {}

    record Described(ContentDescriptor file) {}

    record Many(List<Content> list, Map<String, Content> byName) {}

    record Made(Content content, byte[] bytes, Path path) {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "kind")
    @JsonSubTypes(@JsonSubTypes.Type(value = Scan.class, name = "scan"))
    interface Paper {}

    record Scan(Content file, String text) implements Paper {}

    static class Desk {
        final List<InputStream> leftOpen = new ArrayList<>();
        final AtomicInteger opened = new AtomicInteger();

        @OperationHandler("many")
        Many many(Many many) {
            return many;
        }

        @OperationHandler("bytes")
        String bytes(Bytes in) {
            return Arrays.toString(in.first()) + Arrays.toString(in.second());
        }

        @OperationHandler("make")
        Made make(Named in) {
            Content once = Content.from(() -> {
                opened.incrementAndGet();
                return new ByteArrayInputStream(new byte[] {1});
            });
            return new Made(once, new byte[] {2}, Path.of(in.file()));
        }

        @OperationHandler("bare")
        CompletableFuture<byte[]> bare() {
            return CompletableFuture.completedFuture(new byte[] {7});
        }

        @OperationHandler("name")
        String name(One in) {
            return in.file().filename().orElseThrow();
        }

        @OperationHandler("flaky")
        int flaky(One in) throws IOException {
            InputStream stream = in.file().openStream();
            leftOpen.add(stream);
            int first = stream.read();
            if (leftOpen.size() == 1) {
                throw new OperationException(503, "BUSY", "Try again");
            }
            return first;
        }

        @OperationHandler("map")
        String map(Map<String, Object> in) {
            return ((Content) in.get("file")).text();
        }

        @OperationHandler("tree")
        String tree(JsonNode in) {
            return in.at("/file/storage_ref").asString();
        }

        @OperationHandler("described")
        String described(Described in) {
            return in.file().storageRef().orElseThrow();
        }

        @OperationHandler("paper")
        Paper paper(Paper paper) {
            return paper;
        }

        @OperationHandler("text")
        Named text(Named in) {
            return in;
        }

        @OperationHandler("texts")
        void texts(Map<String, String> in) {}
    }

    private final ContentResolver contents = TestContents.shared().resolver();

    @TempDir
    Path folder;

    private ServiceFixture service;

    @BeforeEach
    void create() {
        service = new ServiceFixture(folder);
    }

    @AfterEach
    void close() {
        service.close();
    }

    @Test
    void anEmptyFileAndTwoFilesOfOneNamePassThroughListsAndMaps() throws IOException {
        service.start("{}", Desk.class);
        ObjectNode input = Json.object();
        input.putArray("list").add(stored("one")).add(stored("two")).add(stored(""));
        input.putObject("byName").put("plain", "three").set("stored", stored("four"));

        JsonNode output = service.call("many", input);

        assertThat(output.path("list").valueStream().map(contents::getAsString)).containsExactly("one", "two", "");
        assertThat(output.path("list").findValuesAsString("filename")).containsOnly("a.bin");
        assertThat(output.path("byName").valueStream().map(contents::getAsString))
                .containsExactly("three", "four");
    }

    @Test
    void aValueThatIsNoFileIsRefusedWithItsPath() throws IOException {
        service.start("{}", Desk.class);

        assertThat(service.failure("many", "{'list': [], 'byName': {'scan': 5}}")
                        .toString())
                .contains("INVALID_INPUT", "byName.scan");
    }

    @Test
    void contentIsNotFetchedUntilItIsRead() throws IOException {
        service.start("{}", Desk.class);

        assertThat(service.call("name", "{'file': 'minio://workflow/absent.pdf'}"))
                .isEqualTo("absent.pdf");
    }

    @Test
    void byteArraysGetTheBytesAndFaultsKeepTheirCodes() throws IOException {
        service.start("{}", Desk.class);

        assertThat(service.call("bytes", "{'first': " + stored("AB") + ", 'second': " + stored("") + "}"))
                .isEqualTo("[65, 66][]");
        assertThat(service.failure("bytes", "{'first': 'minio://workflow/absent.pdf', 'second': ''}")
                        .toString())
                .contains("CONTENT_NOT_FOUND");
    }

    @Test
    void byteArraysShareTheLimitOfTheInput() throws IOException {
        service.limits = new RunLimits(1000, 200, 32, 10, 10, 10, 5);
        service.start("{}", Desk.class);
        String unsized = stored("345").path("storage_ref").toString();

        assertThat(service.call("bytes", "{'first': '12', 'second': " + unsized + "}"))
                .endsWith("[51, 52, 53]");
        assertThat(service.failure("bytes", "{'first': '012', 'second': " + unsized + "}")
                        .toString())
                .contains("LIMIT_EXCEEDED", "wrapper.limits.input-size");
    }

    @Test
    void contentBytesAndPathsOfAResultBecomeFiles() throws IOException {
        Contract contract =
                service.start("{}", Desk.class).find("make").orElseThrow().contract();
        Path report = Files.write(folder.resolve("report.pdf"), new byte[] {3});

        JsonNode output = service.call("make", Json.object().put("file", report.toString()));

        assertThat(output.valueStream().map(contents::getAsBytes))
                .containsExactly(new byte[] {1}, new byte[] {2}, new byte[] {3});
        assertThat(output.at("/path/filename").asString()).isEqualTo("report.pdf");
        assertThat(report).exists();
        assertThat(service.bean(Desk.class).opened).hasValue(1);
        assertThat(contract.output().schema().findValuesAsString("format")).containsExactly("file", "file", "file");
    }

    @Test
    void aResultThatIsAFileFillsTheOneFileOutput() throws IOException {
        service.start("{'bare': {'output': {'pdf': 'file', 'pages': 'integer'}}}", Desk.class);

        assertThat(contents.getAsBytes(service.call("bare", Json.object()).path("pdf")))
                .containsExactly(7);
    }

    @Test
    void withNoEntryThatOutputIsCalledFile() throws IOException {
        service.start("{}", Desk.class);

        assertThat(contents.getAsBytes(service.call("bare", Json.object()).path("file")))
                .containsExactly(7);
    }

    @Test
    void aStreamLeftOpenIsClosedAndARetryReadsFromTheFirstByte() throws IOException {
        service.start("{}", Desk.class);
        String input = "{'file': " + stored("AB".repeat(50_000)) + "}";

        assertThat(service.failure("flaky", input).toString()).contains("BUSY");
        assertThat(service.call("flaky", input)).isEqualTo("65");

        assertThat(service.bean(Desk.class).leftOpen)
                .hasSize(2)
                .allSatisfy(stream -> assertThatThrownBy(stream::readAllBytes).hasCauseInstanceOf(IOException.class));
    }

    @Test
    void aMapGetsContentAndATreeGetsTheDescriptor() throws IOException {
        service.start("{'map': X, 'tree': X, 'described': X}".replace("X", "{'input': {'file': 'file'}}"), Desk.class);
        JsonNode file = stored("hello");
        String input = "{'file': " + file + "}";

        assertThat(service.call("map", input)).isEqualTo("hello");
        assertThat(service.call("tree", input))
                .isEqualTo(service.call("described", input))
                .isEqualTo(file.path("storage_ref").asString());
    }

    @Test
    void textOf50MegabytesBindsAlsoWhereJacksonBuffersIt() throws IOException {
        service.start("{'paper': {'input': {'file': 'file'}}}", Desk.class);
        String text = "x".repeat(50_000_000);
        ObjectNode paper =
                Json.object().put("text", text).put("file", "scanned").put("kind", "scan");

        JsonNode output = service.call("paper", paper);

        assertThat(output.path("text").asString().length()).isEqualTo(text.length());
        assertThat(contents.getAsString(output.path("file"))).isEqualTo("scanned");
    }

    @Test
    void typesThatCannotHoldWhatTheEntryDeclaresStopStartUp() {
        String entries = """
                {'text': {'input': {'file': 'file'}}, 'texts': {'input': {'scan': 'file'}},
                 'name': {'input': {'file': 'content'}}, 'make': {'output': {'path': 'string'}},
                 'bare': {'output': {'front': 'file', 'back': 'file'}}}""";

        assertThatThrownBy(() -> service.start(entries, Desk.class))
                .hasStackTraceContaining("is declared as file, but is string")
                .hasStackTraceContaining("input.scan")
                .hasStackTraceContaining("is declared as content, but is file")
                .hasStackTraceContaining("is declared as string, but is file")
                .hasStackTraceContaining("needs exactly one field of type file");
    }

    private JsonNode stored(String text) {
        return contents.store(Content.of(text).withFilename("a.bin")).toJson();
    }
}
