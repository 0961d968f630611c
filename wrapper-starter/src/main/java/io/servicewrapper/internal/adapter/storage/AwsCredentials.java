package io.servicewrapper.internal.adapter.storage;

import io.minio.credentials.Credentials;
import java.io.IOException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Keys, with the time at which they expire if their source tells it. */
record AwsCredentials(Credentials keys, @Nullable Instant expiry) {

    /** Gets credentials anew. The message of its exception is for a person, and holds no secret. */
    interface Loader {
        AwsCredentials load() throws IOException;
    }

    /** One link of AWS's chain. Its name completes "the credentials from". */
    record Source(String name, Loader loader) {}

    static AwsCredentials of(String accessKey, String secretKey, String token, @Nullable Instant expiry)
            throws IOException {
        if (accessKey.isEmpty() || secretKey.isEmpty()) {
            throw new IOException("the access key or the secret key is missing");
        }
        // The HTTP client would refuse such a header, with the value in its message.
        if (!(accessKey + token).matches("[!-~]+")) {
            throw new IOException("the access key or the session token has a space or a character outside ASCII");
        }
        return new AwsCredentials(new Credentials(accessKey, secretKey, token.isEmpty() ? null : token, null), expiry);
    }
}
