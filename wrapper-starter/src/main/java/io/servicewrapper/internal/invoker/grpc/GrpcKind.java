package io.servicewrapper.internal.invoker.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.ChannelCredentials;
import io.servicewrapper.internal.boot.settings.ConfigDirectory;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.external.ExternalKind;
import io.servicewrapper.internal.invoker.external.ExternalSpec;
import io.servicewrapper.internal.invoker.external.HeaderTemplate;
import io.servicewrapper.internal.invoker.external.JsonMapping;
import io.servicewrapper.internal.operation.OperationInvoker;
import io.servicewrapper.internal.support.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Makes a unary or a server-streaming call, with no generated code. */
public final class GrpcKind implements ExternalKind, AutoCloseable {
    private static final int DEFAULT_MESSAGE_BYTES = 4 * 1024 * 1024;
    private static final Pattern TARGET = Pattern.compile("([\\w.-]+|\\[[\\p{XDigit}:.]+]):\\d+");
    private static final Pattern METHOD = Pattern.compile("/?([\\w.]+)[/.](\\w+)");
    private static final Pattern METADATA = Pattern.compile("(?i)(?!grpc-|te$|content-type$)[\\w.-]+(?<!-bin)");

    private final ConfigDirectory folder;
    private final RunLimits limits;
    /** Operations with the same targets, TLS and balancing share their connections. */
    private final Map<List<?>, GrpcChannelPool> shared = new HashMap<>();

    public GrpcKind(ConfigDirectory folder, RunLimits limits) {
        this.folder = folder;
        this.limits = limits;
    }

    @Override
    public String type() {
        return "grpc";
    }

    @Override
    public OperationInvoker invoker(ExternalSpec spec) {
        spec.keys(
                List.of("type", "target", "method", "descriptor", "metadata", "tls", "mapping", "max_message_bytes"),
                GrpcCallPolicy.KEYS);
        GrpcCallPolicy policy = GrpcCallPolicy.read(spec);
        List<String> addresses = addresses(spec);
        String method = method(spec);
        ProtoMethod described = spec.has("descriptor") ? described(spec, method) : null;
        HeaderTemplate metadata = metadata(spec);
        ChannelCredentials credentials = GrpcTlsReader.credentials(spec, folder);
        ExternalSpec mapping = JsonMapping.section(spec);
        JsonMapping request = JsonMapping.input(mapping, "input");
        JsonMapping output = JsonMapping.output(mapping, "output");
        int maxBytes = spec.size("max_message_bytes", DEFAULT_MESSAGE_BYTES);
        spec.check();
        GrpcChannelPool targets = targets(spec, addresses, credentials, policy.pickFirst());
        spec.check();
        var caller = new GrpcCaller(requireNonNull(targets), method, described, policy, maxBytes, limits.inputBytes());
        // A field that travels as metadata is no part of the message, unless a mapping puts it there.
        List<String> apart = mapping.has("input") ? List.of() : metadata.fields();
        return (input, call) -> {
            JsonNode message = request.apply(
                    apart.isEmpty() ? input : Json.shallowCopy(input).remove(apart));
            return output.apply(caller.call(message, metadata.of(input, call), call));
        };
    }

    private static List<String> addresses(ExternalSpec spec) {
        List<String> addresses = spec.texts("target").stream()
                .flatMap(text -> Stream.of(text.split(",", -1)))
                .map(String::strip)
                .toList();
        if (addresses.isEmpty()
                || !addresses.stream()
                        .allMatch(each -> TARGET.matcher(each).matches() && HttpUrl.parse("http://" + each) != null)) {
            spec.faultOnce("target", "must be host:port, or several of them. For TLS, set \"tls\": true.");
        }
        return addresses;
    }

    private static String method(ExternalSpec spec) {
        String fix = "Write it as package.Service/Method.";
        Matcher parts = METHOD.matcher(spec.required("method", fix));
        if (parts.matches()) {
            return parts.group(1) + "/" + parts.group(2);
        }
        spec.faultOnce("method", "is not a method's full name. " + fix);
        return "";
    }

    private @Nullable ProtoMethod described(ExternalSpec spec, String method) {
        try {
            byte[] bytes = GrpcTlsReader.file(spec, "descriptor", folder);
            return method.isEmpty()
                    ? null
                    : ProtoDescriptorSet.method(
                            method, FileDescriptorSet.parseFrom(bytes).getFileList());
        } catch (InvalidProtocolBufferException e) {
            spec.fault(
                    "descriptor",
                    "is not a descriptor set. Make one with protoc --include_imports --descriptor_set_out.");
        } catch (ProtoDescriptorSet.Unusable e) {
            spec.faultOnce("descriptor", String.valueOf(e.getMessage()));
        }
        return null;
    }

    private static HeaderTemplate metadata(ExternalSpec spec) {
        HeaderTemplate values = new HeaderTemplate(spec, "metadata");
        ExternalSpec metadata = spec.child("metadata");
        metadata.names().stream()
                .filter(name -> !METADATA.matcher(name).matches())
                .forEach(name -> metadata.faultOnce(name, "is reserved, binary or no name for metadata. Rename it."));
        return values;
    }

    private @Nullable GrpcChannelPool targets(
            ExternalSpec spec, List<String> addresses, ChannelCredentials credentials, boolean pickFirst) {
        try {
            return shared.computeIfAbsent(
                    List.of(addresses, spec.written("tls"), pickFirst),
                    key -> new GrpcChannelPool(addresses, credentials, pickFirst));
        } catch (RuntimeException e) {
            // gRPC throws the same non-public exception when it has no transport and when the transport refuses the
            // credentials.
            spec.fault(
                    spec.written("tls").isObject() ? "tls" : "type",
                    spec.written("tls").isObject()
                            ? "cannot be used. Give PEM certificates, and a key in PKCS #8 with no password."
                            : "\"grpc\" needs a transport. Add io.grpc:grpc-netty to the dependencies.");
            return null;
        }
    }

    @Override
    public void close() {
        shared.values().forEach(GrpcChannelPool::close);
    }
}
