package io.servicewrapper.internal.adapter.rabbit;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.zip.CRC32C;

/** Remembers messages without their bodies, each until it is seen again or many others have followed it. */
final class MessageFingerprintSet {

    private static final int REMEMBERED = 4_096;

    private final Deque<Long> known = new ArrayDeque<>();

    synchronized void add(byte[] body) {
        known.add(of(body));
        if (known.size() > REMEMBERED) {
            known.remove();
        }
    }

    /** Whether the message was remembered. It is forgotten by the asking. */
    synchronized boolean take(byte[] body) {
        return !known.isEmpty() && known.remove(of(body));
    }

    private static long of(byte[] body) {
        var checksum = new CRC32C();
        checksum.update(body);
        return ((long) body.length << Integer.SIZE) | checksum.getValue();
    }
}
