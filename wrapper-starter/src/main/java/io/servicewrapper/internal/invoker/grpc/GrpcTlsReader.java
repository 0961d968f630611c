package io.servicewrapper.internal.invoker.grpc;

import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.TlsChannelCredentials;
import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.invoker.external.ExternalSpec;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Optional;
import java.util.Set;

/** Reads {@code tls}: a flag, or the PEM files {@code ca}, {@code cert} and {@code key}. */
final class GrpcTlsReader {
    private GrpcTlsReader() {}

    static ChannelCredentials credentials(ExternalSpec spec, ConfigDirectory folder) {
        if (!spec.written("tls").isObject()) {
            return spec.flag("tls", false) ? TlsChannelCredentials.create() : InsecureChannelCredentials.create();
        }
        ExternalSpec tls = spec.child("tls");
        tls.names().stream()
                .filter(name -> !Set.of("ca", "cert", "key").contains(name))
                .forEach(name -> tls.fault(name, "unknown key. Use ca, cert and key."));
        TlsChannelCredentials.Builder credentials = TlsChannelCredentials.newBuilder();
        try {
            if (tls.has("ca")) {
                credentials.trustManager(new ByteArrayInputStream(file(tls, "ca", folder)));
            }
            if (tls.has("cert") || tls.has("key")) {
                credentials.keyManager(
                        new ByteArrayInputStream(file(tls, "cert", folder)),
                        new ByteArrayInputStream(file(tls, "key", folder)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return credentials.build();
    }

    /** The file that the key names. A fault leaves the name out, in case a variable holds a private key instead. */
    static byte[] file(ExternalSpec spec, String key, ConfigDirectory folder) {
        String name = spec.required(key, "Name a file in conn-config, or give an absolute path.");
        File file = new File(name);
        Optional<byte[]> bytes;
        try {
            bytes = file.isAbsolute()
                    ? Optional.of(Files.readAllBytes(file.toPath()))
                    : name.isBlank() ? Optional.empty() : folder.read(name);
        } catch (IOException e) {
            bytes = Optional.empty();
        }
        if (bytes.isEmpty()) {
            spec.faultOnce(key, "names no file that can be read. Name one in conn-config, or give an absolute path.");
        }
        return bytes.orElse(new byte[0]);
    }
}
