package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.StorageException;
import java.util.List;

/** The store answered, with an S3 error code. */
final class S3ErrorException extends StorageException {

    private static final long serialVersionUID = 1L;

    private final String code;

    /** Has no cause, since the client's own exception prints the signed request. */
    S3ErrorException(String failed, String code) {
        super(failed + ": it answered " + code + "." + advice(code), null);
        this.code = code;
    }

    boolean is(String... codes) {
        return List.of(codes).contains(code);
    }

    boolean isWrongKey() {
        return is("InvalidAccessKeyId", "SignatureDoesNotMatch");
    }

    private static String advice(String code) {
        return switch (code) {
            case "InvalidAccessKeyId" ->
                " It does not know the access key. Correct wrapper.storage.access-key (MINIO_ACCESS_KEY).";
            case "SignatureDoesNotMatch" ->
                " The secret key is wrong. Correct wrapper.storage.secret-key (MINIO_SECRET_KEY).";
            case "AccessDenied" -> " Check MINIO_ACCESS_KEY and MINIO_SECRET_KEY, and their rights on that bucket.";
            case "AuthorizationHeaderMalformed", "PermanentRedirect" -> " Check wrapper.storage.region.";
            default -> "";
        };
    }
}
