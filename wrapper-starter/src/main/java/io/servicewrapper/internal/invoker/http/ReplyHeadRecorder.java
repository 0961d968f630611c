package io.servicewrapper.internal.invoker.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Headers;
import okhttp3.Interceptor;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the bytes of a reply's head while it is read. OkHttp reads every header as UTF-8, which loses the accented
 * letters of a file name that was sent in Latin-1. OkHttp's own limit on a head bounds what is kept.
 */
final class ReplyHeadRecorder {
    /** A socket that is read through a recorder. */
    interface Owner {
        ReplyHeadRecorder recorder();
    }

    private static final String DISPOSITION = "Content-Disposition";
    private static final Pattern LINE = Pattern.compile("(?i)\n" + DISPOSITION + ":([^\r\n]*)");
    private static final char REPLACEMENT = 0xFFFD;

    private final AtomicReference<@Nullable ByteArrayOutputStream> head = new AtomicReference<>();

    InputStream record(InputStream socket) {
        return new FilterInputStream(socket) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int read = in.read(bytes, offset, length);
                ByteArrayOutputStream kept = head.get();
                if (kept != null && read > 0) {
                    kept.write(bytes, offset, read);
                }
                return read;
            }
        };
    }

    /** Gives the reply with its {@code Content-Disposition} read as Latin-1, if that is no valid UTF-8. */
    static Response readLatin1FileName(Interceptor.Chain chain) throws IOException {
        // OkHttp makes the socket to a SOCKS proxy itself.
        if (!(requireNonNull(chain.connection()).socket() instanceof Owner socket)) {
            return chain.proceed(chain.request());
        }
        ByteArrayOutputStream kept = new ByteArrayOutputStream(0);
        ReplyHeadRecorder recorder = socket.recorder();
        recorder.head.set(kept);
        Response reply = chain.proceed(chain.request());
        // After a reply with an empty body, another call may have the connection already.
        recorder.head.compareAndSet(kept, null);
        String value = reply.header(DISPOSITION);
        if (value == null || value.indexOf(REPLACEMENT) < 0) {
            return reply;
        }
        Matcher line = LINE.matcher(kept.toString(ISO_8859_1));
        if (!line.find() || isUtf8(line.group(1).getBytes(ISO_8859_1))) {
            return reply;
        }
        Headers headers = reply.headers()
                .newBuilder()
                .removeAll(DISPOSITION)
                .addUnsafeNonAscii(DISPOSITION, line.group(1))
                .build();
        return reply.newBuilder().headers(headers).build();
    }

    private static boolean isUtf8(byte[] bytes) {
        try {
            UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes));
            return true;
        } catch (CharacterCodingException e) {
            return false;
        }
    }
}
