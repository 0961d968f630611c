package io.servicewrapper;

import io.servicewrapper.internal.support.StableHash;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.HexFormat;

/**
 * Stored bytes, checked against their descriptor as they pass. The last ones are held back unless all match, so that a
 * reader who knows the size never takes a corrupt file for whole.
 */
final class CheckedStream extends InputStream {

    private final InputStream stored;
    private final ContentDescriptor expected;
    private final long size;
    private final MessageDigest digest = StableHash.sha256();
    private long count;
    private boolean verified;
    private boolean corrupt;

    CheckedStream(InputStream stored, ContentDescriptor expected) {
        this.stored = stored;
        this.expected = expected;
        this.size = expected.size().orElse(Long.MAX_VALUE);
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) {
        try {
            if (corrupt) {
                throw corruption();
            }
            int read = verified ? -1 : stored.read(buffer, offset, length);
            if (read > 0) {
                digest.update(buffer, offset, read);
                count += read;
            }
            if (!verified
                    && (read < 0 || count >= size)
                    && expected.fingerprint().isPresent()) {
                verify(expected.fingerprint().get());
            }
            return read;
        } catch (IOException e) {
            throw new StorageException("Reading " + expected.storageRef().orElse("content") + " broke off: " + e, e);
        }
    }

    private void verify(String fingerprint) throws IOException {
        verified = true;
        corrupt =
                stored.read() >= 0 || !HexFormat.of().formatHex(digest.digest()).equalsIgnoreCase(fingerprint);
        if (corrupt) {
            throw corruption();
        }
    }

    private OperationException corruption() {
        return new OperationException(
                422,
                "CONTENT_CORRUPT",
                "The bytes of " + expected.storageRef().orElse("the inline content")
                        + " do not match the fingerprint and size of their descriptor. They were changed after it was made");
    }

    @Override
    public void close() throws IOException {
        stored.close();
    }
}
