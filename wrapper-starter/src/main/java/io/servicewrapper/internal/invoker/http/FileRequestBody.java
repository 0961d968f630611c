package io.servicewrapper.internal.invoker.http;

import io.servicewrapper.Content;
import io.servicewrapper.OperationException;
import io.servicewrapper.internal.content.ContentTypes;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.InputStream;
import okhttp3.MediaType;
import okhttp3.RequestBody;
import okio.BufferedSink;

/**
 * Streams a file into a request. A fault of the file is unchecked, so that OkHttp drops the connection before the form
 * is complete. After an {@link IOException} it would wait for a reply.
 */
final class FileRequestBody extends RequestBody {
    private static final int BUFFER_BYTES = 1 << 16;

    private final Content file;

    FileRequestBody(Content file) {
        this.file = file.contentType().isPresent() ? file : file.withContentType(typeOfBytes(file));
    }

    private static String typeOfBytes(Content file) {
        try (InputStream in = file.openStream()) {
            return ContentTypes.ofBytes(in.readNBytes(ContentTypes.HEAD_BYTES));
        } catch (IOException e) {
            throw new StorageException(file + " could not be read", e);
        }
    }

    @Override
    public MediaType contentType() {
        return MediaType.get(FileHeaders.contentType(file));
    }

    @Override
    public long contentLength() {
        return file.size().orElse(-1);
    }

    @Override
    public void writeTo(BufferedSink sink) throws IOException {
        long announced = contentLength();
        long count = 0;
        byte[] buffer = new byte[BUFFER_BYTES];
        try (InputStream in = file.openStream()) {
            for (int read = read(in, buffer); read >= 0; read = read(in, buffer)) {
                count += read;
                if (announced >= 0 && count > announced) {
                    break;
                }
                sink.write(buffer, 0, read);
            }
        }
        if (announced >= 0 && count != announced) {
            throw new OperationException(
                    422,
                    "CONTENT_CORRUPT",
                    file + " does not have the " + announced + " bytes that its descriptor says");
        }
    }

    private int read(InputStream in, byte[] buffer) {
        try {
            return in.read(buffer);
        } catch (IOException e) {
            throw new StorageException(file + " could not be read to its end", e);
        }
    }
}
