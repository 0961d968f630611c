package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.StorageException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import java.util.UUID;

/**
 * The bytes of large objects. Each write has chunks of its own, which never change, and each chunk is a statement of its
 * own. So a slow source or reader holds one chunk in memory, and no connection. Chunks that belong to no object stay for
 * an hour, in which a reader can finish an object that was replaced or deleted.
 */
final class PostgresChunkTable {

    static final int CHUNK_BYTES = 256 << 10;

    /** Writes nothing for an upload that was given up, whose earlier chunks may be gone. */
    private static final String APPEND = """
            with alive as (
                update wrapper_store.unattached set since = now()
                where write_id = ? and since > now() - interval '30 minutes' returning write_id)
            insert into wrapper_store.chunks select write_id, ?, ? from alive
            on conflict (write_id, number) do update set bytes = excluded.bytes""";

    private static final String EXPIRED =
            "select write_id from wrapper_store.unattached where since < now() - interval '1 hour' limit 100";

    /** In batches, so that no statement outlasts its time limit however large the object was. */
    private static final String REMOVE_SOME = """
            delete from wrapper_store.chunks where write_id = ? and number in (
                select number from wrapper_store.chunks where write_id = ? order by number limit 64)""";

    private static final String FORGET = """
            delete from wrapper_store.unattached u where write_id = ?
            and not exists (select from wrapper_store.chunks c where c.write_id = u.write_id)""";

    private final PostgresStoreClient client;

    PostgresChunkTable(PostgresStoreClient client) {
        this.client = client;
    }

    /** Comes before the first chunk, so that the sweep finds whatever a crash leaves. */
    void begin(String action, UUID write) {
        client.update(action, "insert into wrapper_store.unattached values (?) on conflict do nothing", write);
    }

    void append(String action, UUID write, int number, byte[] chunk) {
        if (client.update(action, APPEND, write, number, chunk).rows() == 0) {
            throw client.failure(action, "The upload paused for too long.");
        }
    }

    InputStream open(String action, UUID write, long size) {
        return new ChunkStream(action, write, size);
    }

    void removeUnattached() {
        String action = "remove unused chunks";
        List<UUID> expired;
        do {
            expired = client.query(action, EXPIRED, row -> row.getObject(1, UUID.class));
            for (UUID write : expired) {
                int removed;
                do {
                    removed = client.update(action, REMOVE_SOME, write, write).rows();
                } while (removed > 0);
                client.update(action, FORGET, write);
            }
        } while (!expired.isEmpty());
    }

    private final class ChunkStream extends InputStream {

        private final String action;
        private final UUID write;
        private long left;
        private int next;
        private byte[] chunk = new byte[0];
        private int position;

        ChunkStream(String action, UUID write, long size) {
            this.action = action;
            this.write = write;
            this.left = size;
        }

        @Override
        public int read() throws IOException {
            return fill() ? chunk[position++] & 0xff : -1;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            Objects.checkFromIndexSize(offset, length, into.length);
            if (length == 0) {
                return 0;
            }
            if (!fill()) {
                return -1;
            }
            int count = Math.min(length, chunk.length - position);
            System.arraycopy(chunk, position, into, offset, count);
            position += count;
            return count;
        }

        /** Whether there is a byte to read. */
        private boolean fill() throws IOException {
            if (position == chunk.length && left > 0) {
                try {
                    chunk = fetch();
                } catch (StorageException e) {
                    throw new IOException(e.getMessage(), e);
                }
                next++;
                position = 0;
                left -= chunk.length;
            }
            return position < chunk.length;
        }

        private byte[] fetch() {
            String sql = "select bytes from wrapper_store.chunks where write_id = ? and number = ?";
            return client.query(action, sql, row -> row.getBytes(1), write, next).stream()
                    .findFirst()
                    .orElseThrow(() -> client.failure(action, "It was replaced or deleted over an hour ago."));
        }
    }
}
