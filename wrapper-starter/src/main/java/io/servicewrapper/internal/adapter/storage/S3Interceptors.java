package io.servicewrapper.internal.adapter.storage;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import okhttp3.Connection;
import okhttp3.Interceptor;
import okhttp3.Response;

/** What happens to S3's requests and answers below minio-java. */
final class S3Interceptors {

    private static final int ASSEMBLY_MINUTES = 5;
    private static final int REFUSAL_BYTES = 64 << 10;

    /** Carries an error past minio-java. */
    static final class ErrorAnswer extends IOException {
        private static final long serialVersionUID = 1L;

        final int status;
        final String code;

        ErrorAnswer(int status, String code) {
            this.status = status;
            this.code = code;
        }
    }

    private S3Interceptors() {}

    /**
     * Runs often look for a key that is not there, and minio-java's reading of that answer costs more than a put. It also
     * loses the status of an answer that is not XML, and the code that MinIO puts in a header when it answers a HEAD.
     */
    static Response reportErrors(Interceptor.Chain chain) throws IOException {
        Response response = chain.proceed(chain.request());
        int status = response.code();
        if (status != 400 && status != 404 && !S3ErrorException.isTransient(status)) {
            return response;
        }
        String header = response.header("X-Minio-Error-Code");
        String code = header != null
                ? header
                : AwsXml.text(response.peekBody(REFUSAL_BYTES).string(), "Code");
        if (S3ErrorException.isTransient(status) || code.equals("NoSuchKey") || (status == 400 && !code.isEmpty())) {
            response.close();
            throw new ErrorAnswer(status, code);
        }
        return response;
    }

    /** A store may be silent for long while it joins the parts of a large upload. */
    static Response allowTimeToAssemble(Interceptor.Chain chain) throws IOException {
        boolean assembles =
                chain.request().method().equals("POST") && chain.request().url().queryParameter("uploadId") != null;
        return (assembles ? chain.withReadTimeout(ASSEMBLY_MINUTES, TimeUnit.MINUTES) : chain).proceed(chain.request());
    }

    /**
     * MinIO refuses a conditional put without reading its body, and then drops the connection unannounced. Back in the
     * pool, that connection would fail some other request.
     */
    static Response hangUpAfterRefusedUpload(Interceptor.Chain chain) throws IOException {
        Response response = chain.proceed(chain.request());
        Connection connection = chain.connection();
        if (response.isSuccessful() || chain.request().body() == null || connection == null) {
            return response;
        }
        try (response) {
            Response kept =
                    response.newBuilder().body(response.peekBody(REFUSAL_BYTES)).build();
            connection.socket().close();
            return kept;
        }
    }
}
