package io.servicewrapper.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The hashes from which a run's ids and keys derive. They are stored, so they can never change. */
public final class StableHash {

    private static final int ID_BYTES = 16;
    private static final ThreadLocal<MessageDigest> DIGEST = ThreadLocal.withInitial(StableHash::sha256);

    private StableHash() {}

    public static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java runtime has SHA-256", e);
        }
    }

    /** 32 hex digits for these bytes. */
    public static String of(byte[] bytes) {
        return HexFormat.of().formatHex(DIGEST.get().digest(bytes), 0, ID_BYTES);
    }

    /** 32 hex digits for these parts. Each goes in with its length, so no two lists give the same bytes. */
    public static String of(Object... parts) {
        StringBuilder text = new StringBuilder(160);
        for (Object part : parts) {
            String each = part.toString();
            text.append(each.length()).append(':').append(each);
        }
        return of(text.toString().getBytes(UTF_8));
    }
}
