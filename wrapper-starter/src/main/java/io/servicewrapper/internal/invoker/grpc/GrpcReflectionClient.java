package io.servicewrapper.internal.invoker.grpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Asks a server for the files that describe one of its services. */
final class GrpcReflectionClient {
    /** Both have the same messages, and many servers know only the older. */
    private static final List<String> VERSIONS = List.of("v1", "v1alpha");

    private static final int MAX_FILES = 1000;

    private final GrpcExchange exchange;
    private final String method;
    private final Map<String, FileDescriptorProto> files = new LinkedHashMap<>();
    private final Deque<String> imports = new ArrayDeque<>();

    private GrpcReflectionClient(GrpcExchange exchange, String version) {
        this.exchange = exchange;
        this.method = "grpc.reflection." + version + ".ServerReflection/ServerReflectionInfo";
    }

    /** The service's file and all that it imports, or none if the server has no such service. */
    static Collection<FileDescriptorProto> filesOf(String service, GrpcExchange exchange) {
        for (String version : VERSIONS) {
            try {
                return new GrpcReflectionClient(exchange, version).fetch(service);
            } catch (StatusRuntimeException e) {
                if (e.getStatus().getCode() != Status.Code.UNIMPLEMENTED) {
                    throw e;
                }
            }
        }
        throw Status.UNIMPLEMENTED
                .withDescription("the server has no reflection. Turn that on, or name a descriptor set in"
                        + " external.descriptor.")
                .asRuntimeException();
    }

    private Collection<FileDescriptorProto> fetch(String service) {
        ask(ServerReflectionRequest.newBuilder().setFileContainingSymbol(service));
        for (String name = imports.poll(); name != null; name = imports.poll()) {
            if (!files.containsKey(name)) {
                ask(ServerReflectionRequest.newBuilder().setFileByFilename(name));
            }
        }
        return files.values();
    }

    private void ask(ServerReflectionRequest.Builder request) {
        exchange.call(
                method,
                request.build(),
                ServerReflectionResponse.getDefaultInstance(),
                reply -> reply.getFileDescriptorResponse()
                        .getFileDescriptorProtoList()
                        .forEach(this::keep));
    }

    private void keep(ByteString bytes) {
        try {
            FileDescriptorProto file = FileDescriptorProto.parseFrom(bytes);
            if (files.putIfAbsent(file.getName(), file) == null) {
                imports.addAll(file.getDependencyList());
            }
        } catch (InvalidProtocolBufferException e) {
            throw unusable("is unreadable");
        }
        if (files.size() > MAX_FILES) {
            throw unusable("has more than " + MAX_FILES + " files");
        }
    }

    private static StatusRuntimeException unusable(String why) {
        return Status.UNIMPLEMENTED
                .withDescription("the server's reflection " + why + ". Name a descriptor set in external.descriptor.")
                .asRuntimeException();
    }
}
