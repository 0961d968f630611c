package io.servicewrapper.internal.adapter.storage;

import static io.servicewrapper.internal.adapter.storage.PostgresChunkTable.CHUNK_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StorageException;
import io.servicewrapper.spi.StoredObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * The object store in PostgreSQL. A small object is one row, written by one statement. A large one goes to the
 * {@link PostgresChunkTable} first, and its row then makes it visible.
 */
final class PostgresStore implements ObjectStore, AutoCloseable {

    /** With its bucket, a key must fit into an entry of the index, which holds 2,704 bytes. */
    private static final int MAX_KEY_BYTES = 2048;

    private static final int PAGE = 1000;
    private static final String BINARY = "application/octet-stream";
    private static final byte[] NO_BYTES = {};

    private static final String INSERT = """
            insert into wrapper_store.objects (bucket, key, write_id, size, content_type, bytes)
            values (?, ?, ?, ?, ?, case when ? then ? end) on conflict (bucket, key) do""";
    private static final String PUT_IF_ABSENT = INSERT + " nothing";
    private static final String PUT = INSERT + " " + """
            update set write_id = excluded.write_id, size = excluded.size, content_type = excluded.content_type,
                modified = excluded.modified, bytes = excluded.bytes""";
    private static final String AT_KEY = " from wrapper_store.objects where bucket = ? and key = ?";
    private static final String DESCRIBE = "select key, size, modified, content_type";
    private static final String LIST = DESCRIBE
            + " from wrapper_store.objects where bucket = ? and key >= ? and key < ? order by key limit " + PAGE;

    private final PostgresStoreClient client;
    private final PostgresChunkTable chunks;

    /** Connects on first use, so the database may start after the service. */
    PostgresStore(String setting, String url) {
        client = new PostgresStoreClient(new PostgresAddress(setting, url));
        chunks = new PostgresChunkTable(client);
    }

    @Override
    public void put(String bucket, String key, InputStream bytes, long size, String contentType) {
        write(PUT, bucket, key, UUID.randomUUID(), bytes, size, contentType.matches("[ -~]+") ? contentType : BINARY);
    }

    /** The row carries the id of this call, so a statement that is sent again does not lose to its own first copy. */
    @Override
    public boolean putIfAbsent(String bucket, String key, byte[] bytes) {
        if (bytes.length > CHUNK_BYTES && stat(bucket, key).isPresent()) {
            return false;
        }
        UUID id = UUID.randomUUID();
        PostgresStoreClient.Update update =
                write(PUT_IF_ABSENT, bucket, key, id, new ByteArrayInputStream(bytes), bytes.length, BINARY);
        return update.rows() > 0
                || (update.repeated()
                        && find("write", bucket, key, "select write_id" + AT_KEY, PostgresStore::writeId)
                                .filter(id::equals)
                                .isPresent());
    }

    @Override
    public Optional<InputStream> open(String bucket, String key) {
        return find("read", bucket, key, "select write_id, size, bytes" + AT_KEY, row -> {
            byte[] whole = row.getBytes("bytes");
            return whole == null
                    ? chunks.open(action("read", bucket, key), writeId(row), row.getLong("size"))
                    : new ByteArrayInputStream(whole);
        });
    }

    @Override
    public Optional<StoredObject> stat(String bucket, String key) {
        return find("look up", bucket, key, DESCRIBE + AT_KEY, PostgresStore::describe);
    }

    /** In the order of the keys' UTF-8 bytes. Each page is a statement of its own. */
    @Override
    public Stream<StoredObject> list(String bucket, String prefix) {
        if (!canHold(bucket, prefix)) {
            return Stream.empty();
        }
        String action = action("list", bucket, prefix);
        // UTF-8 has no byte 0xff, and the least key after another is that key and a zero.
        byte[] end = followedBy(prefix, 0xff);
        return Stream.iterate(
                        page(action, bucket, prefix.getBytes(UTF_8), end),
                        page -> !page.isEmpty(),
                        last -> last.size() < PAGE
                                ? List.of()
                                : page(
                                        action,
                                        bucket,
                                        followedBy(last.get(PAGE - 1).key(), 0),
                                        end))
                .flatMap(List::stream);
    }

    @Override
    public void delete(String bucket, String key) {
        if (canHold(bucket, key)) {
            client.update(action("remove", bucket, key), "delete" + AT_KEY, bucket, key.getBytes(UTF_8));
        }
    }

    /** Frees the space of large objects that were replaced, deleted or never finished. */
    void removeUnusedChunks() {
        chunks.removeUnattached();
    }

    @Override
    public void close() {
        client.close();
    }

    private PostgresStoreClient.Update write(
            String sql, String bucket, String key, UUID id, InputStream source, long size, String type) {
        if (!canHold(bucket, key)) {
            throw new IllegalArgumentException("A key in PostgreSQL is well-formed Unicode of at most " + MAX_KEY_BYTES
                    + " bytes, and a bucket's name is 1 to 255 printable ASCII characters");
        }
        String action = action("write", bucket, key);
        boolean small = size <= CHUNK_BYTES;
        byte[] whole = small ? read(action, source, size, true) : NO_BYTES;
        if (!small) {
            chunks.begin(action, id);
            int number = 0;
            for (long left = size; left > 0; left -= CHUNK_BYTES) {
                byte[] chunk = read(action, source, Math.min(left, CHUNK_BYTES), left <= CHUNK_BYTES);
                chunks.append(action, id, number++, chunk);
            }
        }
        return client.update(action, sql, bucket, key.getBytes(UTF_8), id, size, type, small, whole);
    }

    private byte[] read(String action, InputStream source, long length, boolean last) {
        byte[] bytes = new byte[(int) Math.max(length, 0)];
        try {
            if (source.readNBytes(bytes, 0, bytes.length) != length || (last && source.read() >= 0)) {
                throw client.failure(action, "The source does not have the stated size.");
            }
            return bytes;
        } catch (IOException e) {
            throw new StorageException("The source of an upload broke off: " + e, e);
        }
    }

    private <T> Optional<T> find(
            String verb, String bucket, String key, String sql, PostgresStoreClient.RowReader<T> reader) {
        return canHold(bucket, key)
                ? client.query(action(verb, bucket, key), sql, reader, bucket, key.getBytes(UTF_8)).stream()
                        .findFirst()
                : Optional.empty();
    }

    private List<StoredObject> page(String action, String bucket, byte[] from, byte[] end) {
        return client.query(action, LIST, PostgresStore::describe, bucket, from, end);
    }

    /** Half of a surrogate pair has no UTF-8, and would be stored as another key's question mark. */
    private static boolean canHold(String bucket, String key) {
        byte[] bytes = key.getBytes(UTF_8);
        return bytes.length <= MAX_KEY_BYTES
                && new String(bytes, UTF_8).equals(key)
                && !bucket.isEmpty()
                && bucket.length() <= 255
                && bucket.chars().allMatch(c -> c >= ' ' && c <= '~');
    }

    private static byte[] followedBy(String key, int last) {
        byte[] bytes = key.getBytes(UTF_8);
        byte[] longer = Arrays.copyOf(bytes, bytes.length + 1);
        longer[bytes.length] = (byte) last;
        return longer;
    }

    private static String action(String verb, String bucket, String key) {
        return verb + " " + bucket + "/" + key;
    }

    private static UUID writeId(ResultSet row) throws SQLException {
        return row.getObject("write_id", UUID.class);
    }

    private static StoredObject describe(ResultSet row) throws SQLException {
        return new StoredObject(
                new String(row.getBytes("key"), UTF_8),
                row.getLong("size"),
                row.getObject("modified", OffsetDateTime.class).toInstant(),
                row.getString("content_type"));
    }
}
