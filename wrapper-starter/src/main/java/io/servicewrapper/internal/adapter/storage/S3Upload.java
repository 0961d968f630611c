package io.servicewrapper.internal.adapter.storage;

import io.minio.AbortMultipartUploadArgs;
import io.minio.CompleteMultipartUploadArgs;
import io.minio.CreateMultipartUploadArgs;
import io.minio.Http;
import io.minio.MakeBucketArgs;
import io.minio.PutObjectAPIArgs;
import io.minio.StatObjectArgs;
import io.minio.UploadPartArgs;
import io.minio.UploadPartResponse;
import io.minio.messages.Part;
import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import okhttp3.MediaType;

/**
 * Writes one object. The source is read on the caller's thread, with at most two parts of it in memory.
 *
 * <p>A request that is sent again may be refused because its first copy has succeeded. So the object carries a random
 * mark of this upload. Its bytes would not tell, since another writer may have put the same.
 */
final class S3Upload {

    private static final int SMALLEST_PART = 5 << 20;
    private static final int MOST_PARTS = 10_000;
    private static final MediaType BINARY = MediaType.get("application/octet-stream");
    private static final String WRITER = "x-amz-meta-writer";

    private final S3Client client;
    private final String bucket;
    private final String key;
    private final String action;
    private final String writer = UUID.randomUUID().toString();

    S3Upload(S3Client client, String bucket, String key) {
        this.client = client;
        this.bucket = bucket;
        this.key = key;
        this.action = "write " + bucket + "/" + key;
    }

    /** The bytes that an upload of that size holds at once. */
    static long memory(long size) {
        return Math.min(size, 2L * partSize(size));
    }

    void stream(InputStream source, long size, String contentType) {
        MediaType parsed = contentType.matches("[ -~]+") ? MediaType.parse(contentType) : null;
        MediaType type = parsed == null ? BINARY : parsed;
        if (size > SMALLEST_PART) {
            inParts(source, size, type);
            return;
        }
        byte[] bytes = new byte[(int) size];
        read(source, bytes, bytes.length, true);
        PutObjectAPIArgs put =
                whole(bytes, new Http.Headers()).contentType(type).build();
        creatingBucket(minio -> minio.putObject(put));
    }

    /** Tells whether this upload has stored the bytes, and throws where that cannot be known. */
    boolean ifAbsent(byte[] bytes) {
        PutObjectAPIArgs put = whole(bytes, new Http.Headers("If-None-Match", "*", WRITER, writer))
                .build();
        AtomicInteger sent = new AtomicInteger();
        try {
            creatingBucket(minio -> {
                sent.incrementAndGet();
                return minio.putObject(put);
            });
            return true;
        } catch (S3ErrorException e) {
            if (!e.is("PreconditionFailed")) {
                throw e;
            }
            return sent.get() > 1 && isOwnObject();
        }
    }

    private boolean isOwnObject() {
        var stat = StatObjectArgs.builder().bucket(bucket).object(key).build();
        try {
            return writer.equals(client.call(action, minio -> minio.statObject(stat))
                    .headers()
                    .get(WRITER));
        } catch (S3ErrorException e) {
            if (e.is("NoSuchKey")) {
                throw new StorageException(
                        "It is not known whether the store could " + action + ": the object or its upload was removed.",
                        e);
            }
            throw e;
        }
    }

    private PutObjectAPIArgs.Builder whole(byte[] bytes, Http.Headers headers) {
        return PutObjectAPIArgs.builder()
                .bucket(bucket)
                .object(key)
                .data(bytes, bytes.length)
                .headers(headers)
                .contentType(BINARY);
    }

    private <T> T write(S3Client.Call<T> write) {
        try {
            return client.call(action, write);
        } catch (S3ErrorException e) {
            if (e.isImpossibleName()) {
                throw new IllegalArgumentException(e.getMessage(), e);
            }
            throw e;
        }
    }

    private <T> T creatingBucket(S3Client.Call<T> write) {
        try {
            return write(write);
        } catch (S3ErrorException e) {
            if (!e.is("NoSuchBucket")) {
                throw e;
            }
        }
        try {
            client.call(
                    "create the bucket " + bucket,
                    minio -> minio.makeBucket(
                            MakeBucketArgs.builder().bucket(bucket).build()));
        } catch (S3ErrorException e) {
            if (!e.is("BucketAlreadyOwnedByYou", "BucketAlreadyExists", "OperationAborted")) {
                throw e;
            }
        }
        return write(write);
    }

    private void inParts(InputStream source, long size, MediaType type) {
        var create = CreateMultipartUploadArgs.builder()
                .bucket(bucket)
                .object(key)
                .headers(new Http.Headers("Content-Type", type.toString(), WRITER, writer))
                .build();
        String id = creatingBucket(minio -> minio.createMultipartUpload(create))
                .result()
                .uploadId();
        try {
            var complete = CompleteMultipartUploadArgs.builder()
                    .bucket(bucket)
                    .object(key)
                    .uploadId(id)
                    .parts(sendParts(id, source, size))
                    .build();
            complete(complete);
        } catch (RuntimeException e) {
            // Do not wait for the answer: the store may be down, or the caller may have been interrupted.
            var unused = client.start(minio -> minio.abortMultipartUpload(AbortMultipartUploadArgs.builder()
                    .bucket(bucket)
                    .object(key)
                    .uploadId(id)
                    .build()));
            throw e;
        }
    }

    private void complete(CompleteMultipartUploadArgs parts) {
        try {
            write(minio -> minio.completeMultipartUpload(parts));
        } catch (S3ErrorException e) {
            if (!e.is("NoSuchUpload") || !isOwnObject()) {
                throw e;
            }
        }
    }

    /** Reads and hashes each part while the one before it is on its way. */
    private Part[] sendParts(String id, InputStream source, long size) {
        int partSize = partSize(size);
        Part[] parts = new Part[(int) ((size + partSize - 1) / partSize)];
        byte[][] buffers = {new byte[partSize], new byte[(int) Math.min(partSize, size - partSize)]};
        Runnable finishPrevious = () -> {};
        for (int n = 0; n < parts.length; n++) {
            int index = n;
            int length = (int) Math.min(partSize, size - (long) n * partSize);
            read(source, buffers[n % 2], length, n == parts.length - 1);
            var part = UploadPartArgs.builder()
                    .bucket(bucket)
                    .object(key)
                    .uploadId(id)
                    .partNumber(n + 1)
                    .data(buffers[n % 2], length)
                    .headers(new Http.Headers("Content-MD5", md5(buffers[n % 2], length)))
                    .build();
            S3Client.Call<UploadPartResponse> call = minio -> minio.uploadPart(part);
            CompletableFuture<UploadPartResponse> started = client.start(call);
            finishPrevious.run();
            finishPrevious =
                    () -> parts[index] = client.finish(action, started, call).part();
        }
        finishPrevious.run();
        return parts;
    }

    /** Without it the client adds a checksum of its own, which S3 refuses in an upload that has not announced one. */
    private static String md5(byte[] bytes, int length) {
        try {
            var digest = MessageDigest.getInstance("MD5");
            digest.update(bytes, 0, length);
            return Base64.getEncoder().encodeToString(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The last read goes on to the end, where a source that checks its bytes gives its verdict. */
    private void read(InputStream source, byte[] into, int length, boolean last) {
        try {
            if (source.readNBytes(into, 0, length) < length || (last && source.read() >= 0)) {
                throw new IOException("it does not have the stated size");
            }
        } catch (IOException e) {
            throw new StorageException("The source of " + bucket + "/" + key + " cannot be read: " + e.getMessage(), e);
        }
    }

    private static int partSize(long size) {
        return Math.toIntExact(Math.max(SMALLEST_PART, size / MOST_PARTS + 1));
    }
}
