package io.servicewrapper.internal.adapter.storage;

import io.minio.GetObjectArgs;
import io.minio.GetPresignedObjectUrlArgs;
import io.minio.Http;
import io.minio.ListObjectsV2Args;
import io.minio.RemoveObjectArgs;
import io.minio.StatObjectArgs;
import io.minio.StatObjectResponse;
import io.minio.messages.ListBucketResultV2;
import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The object store on MinIO or S3. */
final class MinioStore implements ObjectStore, AutoCloseable {

    private static final int UPLOAD_MEMORY = 50 << 20;
    private static final int SMALL_UPLOAD = 256 << 10;

    private final S3Client client;
    private final Semaphore uploadMemory = new Semaphore(UPLOAD_MEMORY, true);

    MinioStore(S3Client client) {
        this.client = client;
    }

    /** Large uploads take turns at a fixed amount of memory. Small ones never wait for them. */
    @Override
    public void put(String bucket, String key, InputStream bytes, long size, String contentType) {
        int memory = size <= SMALL_UPLOAD ? 0 : (int) Math.min(S3Upload.memory(size), UPLOAD_MEMORY);
        try {
            if (memory > 0) {
                uploadMemory.acquire(memory);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StorageException("The upload of " + bucket + "/" + key + " was interrupted.", e);
        }
        try {
            new S3Upload(client, bucket, key).stream(bytes, size, contentType);
        } finally {
            uploadMemory.release(memory);
        }
    }

    @Override
    public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
        return new S3Upload(client, bucket, key).ifAbsent(bytes);
    }

    @Override
    public Optional<InputStream> open(String bucket, String key) {
        var get = GetObjectArgs.builder().bucket(bucket).object(key).build();
        return find("read " + bucket + "/" + key, minio -> minio.getObject(get)).map(InputStream.class::cast);
    }

    @Override
    public Optional<StoredObject> stat(String bucket, String key) {
        return head(bucket, key)
                .map(found ->
                        new StoredObject(key, found.size(), found.lastModified().toInstant(), found.contentType()));
    }

    @Override
    public Stream<StoredObject> list(String bucket, String prefix) {
        return Stream.iterate(
                        page(bucket, prefix, null),
                        Optional::isPresent,
                        last -> last.filter(ListBucketResultV2::isTruncated)
                                .flatMap(full -> page(bucket, prefix, full.nextContinuationToken())))
                .flatMap(Optional::stream)
                .flatMap(MinioStore::objects);
    }

    @Override
    public void delete(String bucket, String key) {
        var remove = RemoveObjectArgs.builder().bucket(bucket).object(key).build();
        var unused = find("remove " + bucket + "/" + key, minio -> minio.removeObject(remove));
    }

    @Override
    public URI presign(String bucket, String key, Duration validity) {
        if (validity.toSeconds() < 1 || validity.compareTo(Duration.ofDays(7)) > 0) {
            throw new IllegalArgumentException("A link must be valid for between 1 second and 7 days");
        }
        var link = GetPresignedObjectUrlArgs.builder()
                .method(Http.Method.GET)
                .bucket(bucket)
                .object(key)
                .expiry((int) validity.toSeconds())
                .build();
        return URI.create(client.call(
                "sign a link to " + bucket + "/" + key,
                minio -> CompletableFuture.completedFuture(minio.getPresignedObjectUrl(link))));
    }

    @Override
    public void close() {
        client.close();
    }

    private Optional<StatObjectResponse> head(String bucket, String key) {
        var stat = StatObjectArgs.builder().bucket(bucket).object(key).build();
        return find("look up " + bucket + "/" + key, minio -> minio.statObject(stat));
    }

    private Optional<ListBucketResultV2> page(String bucket, String prefix, @Nullable String token) {
        var list = ListObjectsV2Args.builder()
                .bucket(bucket)
                .prefix(prefix)
                .encodingType("url")
                .continuationToken(token)
                .build();
        return find("list " + bucket + "/" + prefix, minio -> minio.listObjectsV2(list))
                .map(answer -> answer.result());
    }

    /** Leaves out the empty objects by which some tools mark a folder. */
    private static Stream<StoredObject> objects(ListBucketResultV2 page) {
        return page.contents().stream()
                .map(item -> {
                    item.setEncodingType(page.encodingType());
                    return new StoredObject(
                            item.objectName(), item.size(), item.lastModified().toInstant(), null);
                })
                .filter(object -> !object.key().endsWith("/"));
    }

    private <T> Optional<T> find(String action, S3Client.Call<T> call) {
        try {
            return Optional.ofNullable(client.call(action, call));
        } catch (S3ErrorException e) {
            if (e.is("NoSuchKey", "NoSuchBucket") || e.isImpossibleName()) {
                return Optional.empty();
            }
            throw e;
        }
    }
}
