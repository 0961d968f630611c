package io.servicewrapper.internal.adapter.rabbit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.pem.PemContent;

/** Reads the certificates and the key that a URL names. An error names the parameter and the file, and quotes no content. */
final class PemFiles {

    private static final Map<String, String> SIGNATURE_BY_KEY_TYPE =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

    private PemFiles() {}

    /** Trusts the authorities in the file and no others. With no file it trusts the JVM's. */
    static TrustManager[] authorities(@Nullable String file) throws GeneralSecurityException {
        KeyStore store = null;
        if (file != null) {
            store = emptyStore();
            for (X509Certificate authority : certificates("cacertfile", file)) {
                store.setCertificateEntry("authority-" + store.size(), authority);
            }
        }
        var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return factory.getTrustManagers();
    }

    static KeyManager[] identity(String certificateFile, String keyFile, @Nullable String password)
            throws GeneralSecurityException {
        List<X509Certificate> chain = certificates("certfile", certificateFile);
        PrivateKey key = key(keyFile, password);
        if (!belongsTo(key, chain.get(0))) {
            throw UrlParameters.invalid("the key in keyfile " + keyFile
                    + " does not belong to the first certificate in certfile " + certificateFile + ".");
        }
        char[] unprotected = {};
        KeyStore store = emptyStore();
        store.setKeyEntry("client", key, unprotected, chain.toArray(X509Certificate[]::new));
        var factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        factory.init(store, unprotected);
        return factory.getKeyManagers();
    }

    private static List<X509Certificate> certificates(String parameter, String file) {
        String text = read(parameter, file);
        try {
            return PemContent.of(text).getCertificates();
        } catch (IllegalStateException | IllegalArgumentException e) {
            throw UrlParameters.invalid(parameter + " " + file
                    + " holds no certificate that can be read. It must be PEM, with a line BEGIN CERTIFICATE.");
        }
    }

    private static PrivateKey key(String file, @Nullable String password) {
        String text = read("keyfile", file);
        if (text.contains("Proc-Type: 4,ENCRYPTED")) {
            throw UrlParameters.invalid(
                    "keyfile " + file + " is encrypted in OpenSSL's old format. Convert it with openssl pkcs8 -topk8.");
        }
        PrivateKey key;
        try {
            key = PemContent.of(text).getPrivateKey(password);
        } catch (IllegalStateException | IllegalArgumentException e) {
            key = null;
        }
        if (key != null) {
            return key;
        }
        throw UrlParameters.invalid(
                text.contains("ENCRYPTED PRIVATE KEY")
                        ? "keyfile " + file + " cannot be decrypted. Check the parameter password, and write & in it"
                                + " as %26."
                        : file + " holds no private key that can be read. Name a PEM file with one in keyfile.");
    }

    /** A key of a rarer type is left for the handshake to judge. */
    private static boolean belongsTo(PrivateKey key, X509Certificate certificate) throws GeneralSecurityException {
        String algorithm = SIGNATURE_BY_KEY_TYPE.get(key.getAlgorithm());
        if (algorithm == null) {
            return true;
        }
        Signature signature = Signature.getInstance(algorithm);
        signature.initSign(key);
        signature.update(certificate.getEncoded());
        byte[] signed = signature.sign();
        try {
            signature.initVerify(certificate.getPublicKey());
            signature.update(certificate.getEncoded());
            return signature.verify(signed);
        } catch (InvalidKeyException | SignatureException ofAnotherTypeOrSize) {
            return false;
        }
    }

    private static String read(String parameter, String file) {
        try {
            return Files.readString(Path.of(file), ISO_8859_1);
        } catch (NoSuchFileException e) {
            throw UrlParameters.invalid(parameter + " " + file + " does not exist.");
        } catch (IOException | InvalidPathException e) {
            throw UrlParameters.invalid(
                    parameter + " " + file + " cannot be read. It must be a file that this process may read.");
        }
    }

    private static KeyStore emptyStore() throws GeneralSecurityException {
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        try {
            store.load(null, null);
        } catch (IOException e) {
            throw new KeyStoreException(e);
        }
        return store;
    }
}
