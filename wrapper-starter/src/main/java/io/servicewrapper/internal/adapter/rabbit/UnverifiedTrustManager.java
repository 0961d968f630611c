package io.servicewrapper.internal.adapter.rabbit;

import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.X509TrustManager;

/** Accepts any broker's certificate, as {@code verify=verify_none} asks. The client's own such class is not public. */
final class UnverifiedTrustManager implements X509TrustManager {

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) {
        // The URL asks for encryption without a check, and start-up has warned of it.
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        throw new CertificateException("A connection to the broker accepts no clients.");
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return new X509Certificate[0];
    }
}
