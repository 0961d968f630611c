package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.StorageException;
import java.util.List;

/** The store answered with an error. */
final class S3ErrorException extends StorageException {

    private static final long serialVersionUID = 1L;

    private final int status;
    private final String code;

    /**
     * Has no cause, since the client's own exception prints the signed request.
     *
     * @param code S3's error code, or empty if the answer has none
     * @param keySource where AWS's chain has found the keys, or empty if they are settings
     */
    S3ErrorException(String failed, int status, String code, String keySource) {
        super(failed + ": it answered " + (code.isEmpty() ? status : code) + "." + advice(code, keySource), null);
        this.status = status;
        this.code = code;
    }

    static boolean isTransient(int status) {
        return status == 429 || status == 500 || (status >= 502 && status <= 504);
    }

    /** The codes count with any status: the last request of a large upload reports its errors under a 200. */
    boolean isTransient() {
        return isTransient(status)
                || is(
                        "InternalError",
                        "ServiceUnavailable",
                        "SlowDown",
                        "RequestTimeout",
                        "ConditionalRequestConflict",
                        "OperationAborted");
    }

    boolean is(String... codes) {
        return List.of(codes).contains(code);
    }

    boolean isWrongKey() {
        return is("InvalidAccessKeyId", "SignatureDoesNotMatch");
    }

    /** No object can have this key in this store. Amazon S3 takes long segments, so only the store can tell. */
    boolean isImpossibleName() {
        return is("XMinioInvalidObjectName", "KeyTooLongError");
    }

    private static String advice(String code, String keySource) {
        if (!keySource.isEmpty()
                && List.of(
                                "InvalidAccessKeyId",
                                "SignatureDoesNotMatch",
                                "AccessDenied",
                                "ExpiredToken",
                                "InvalidToken")
                        .contains(code)) {
            return " Check the credentials from " + keySource + ", and their rights on that bucket.";
        }
        return switch (code) {
            case "" -> " Check that the address is that of its API, and that it is up.";
            case "InvalidAccessKeyId" ->
                " It does not know the access key. Correct wrapper.storage.access-key (MINIO_ACCESS_KEY).";
            case "SignatureDoesNotMatch" ->
                " The secret key is wrong. Correct wrapper.storage.secret-key (MINIO_SECRET_KEY).";
            case "AccessDenied" -> " Check MINIO_ACCESS_KEY and MINIO_SECRET_KEY, and their rights on that bucket.";
            case "AuthorizationHeaderMalformed", "PermanentRedirect" -> " Check wrapper.storage.region.";
            case "XMinioInvalidObjectName", "KeyTooLongError" ->
                " A key may have 1,024 bytes, and on MinIO at most 255 bytes between two slashes.";
            default -> "";
        };
    }
}
