package io.servicewrapper.internal.support;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * The lists that many messages hold, and the objects in them, found again by their bytes. An object or an array ends where
 * its brackets say, so bytes that begin with a known fragment are that fragment, and need not be scanned.
 */
public final class JsonFragmentCache {
    private static final int SETS = 1024;
    private static final int WAYS = 4;
    private static final int MAX_FRAGMENT_BYTES = 65_536;

    /** Counted as JSON. When it is reached, all is forgotten. */
    private static final int MAX_BYTES = 1 << 20;

    /** The bytes at a fragment's start that choose its set. A shorter fragment is not kept. */
    private static final int PREFIX_BYTES = 48;

    /** @param regular whether the bytes are those that the node is written as */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    record Entry(byte[] bytes, boolean regular, JsonNode node) {}

    private final String listName;
    private final String uniqueField;
    private final AtomicInteger bytes = new AtomicInteger();
    private volatile AtomicReferenceArray<@Nullable Entry> entries = new AtomicReferenceArray<>(SETS * WAYS);

    /**
     * @param listName the name of the list, in the document itself or one level down
     * @param uniqueField a field that marks an object of the list as one message's own
     */
    public JsonFragmentCache(String listName, String uniqueField) {
        this.listName = listName;
        this.uniqueField = uniqueField;
    }

    boolean isList(String name, int depth) {
        return depth <= 1 && name.equals(listName);
    }

    @Nullable
    Entry find(byte[] in, int from) {
        if (in.length - from < PREFIX_BYTES) {
            return null;
        }
        AtomicReferenceArray<@Nullable Entry> table = entries;
        int first = set(in, from);
        for (int slot = first; slot < first + WAYS; slot++) {
            Entry entry = table.get(slot);
            if (entry == null
                    || Arrays.equals(
                            entry.bytes,
                            0,
                            entry.bytes.length,
                            in,
                            from,
                            Math.min(in.length, from + entry.bytes.length))) {
                return entry;
            }
        }
        return null;
    }

    /** Gives a fragment that has just been read its bytes, and keeps it if other messages may hold it too. */
    void offer(JsonNode node, byte[] in, int from, int to, boolean regular) {
        JsonFragment.Encoding encoding = ((JsonFragment) node).encoding();
        int length = to - from;
        if (length < PREFIX_BYTES || length > MAX_FRAGMENT_BYTES || isUnique(node)) {
            encoding.set(in, from, regular ? length : 0);
            return;
        }
        Entry entry = new Entry(Arrays.copyOfRange(in, from, to), regular, node);
        encoding.cached = true;
        if (regular) {
            encoding.set(entry.bytes, 0, length);
        }
        // A kept list must not hold on to the message through an item that is too short to be kept itself.
        for (JsonNode item : node) {
            if (item instanceof JsonFragment part && part.encoding().source() == in) {
                part.encoding().encode(item);
            }
        }
        if (bytes.addAndGet(length) > MAX_BYTES) {
            bytes.set(length);
            entries = new AtomicReferenceArray<>(SETS * WAYS);
        }
        AtomicReferenceArray<@Nullable Entry> table = entries;
        int first = set(in, from);
        for (int slot = first; slot < first + WAYS; slot++) {
            if (table.compareAndSet(slot, null, entry)) {
                return;
            }
        }
        table.set(first + ThreadLocalRandom.current().nextInt(WAYS), entry);
    }

    private boolean isUnique(JsonNode node) {
        if (!node.isArray()) {
            return node.has(uniqueField);
        }
        for (JsonNode item : node) {
            if (item.has(uniqueField)) {
                return true;
            }
        }
        return false;
    }

    private static int set(byte[] in, int from) {
        int hash = 0;
        for (int i = from; i < from + PREFIX_BYTES; i++) {
            hash = hash * 31 + in[i];
        }
        return ((hash ^ (hash >>> 15)) & (SETS - 1)) * WAYS;
    }
}
