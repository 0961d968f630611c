package io.servicewrapper.internal.invoker.grpc;

import static org.awaitility.Awaitility.await;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import com.google.protobuf.TimestampProto;
import io.grpc.BindableService;
import io.grpc.Context;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerCredentials;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.ProtoFileDescriptorSupplier;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** A gRPC server on loopback. It sends an order back {@code copies} times, unless the order's note asks for trouble. */
final class ShopServer implements AutoCloseable {
    private static final String PROTO = """
            name: "shop.proto" package: "shop" syntax: "proto3" dependency: "google/protobuf/timestamp.proto"
            message_type { name: "Line" field { name: "cents" number: 1 type: TYPE_UINT64 label: LABEL_REPEATED } }
            message_type {
              name: "Order"
              field { name: "order_id" number: 1 type: TYPE_INT64 }
              field { name: "note" number: 2 type: TYPE_STRING }
              field { name: "copies" number: 3 type: TYPE_INT32 }
              field { name: "lines" number: 4 type_name: ".shop.Line" label: LABEL_REPEATED }
              field { name: "due" number: 5 type_name: ".google.protobuf.Timestamp" }
            }
            service {
              name: "Orders"
              method { name: "Get" input_type: ".shop.Order" output_type: ".shop.Order" }
              method { name: "Watch" input_type: ".shop.Order" output_type: ".shop.Order" server_streaming: true }
              method { name: "Load" input_type: ".shop.Order" output_type: ".shop.Order" client_streaming: true }
            }
            """;
    private static final Descriptors.FileDescriptor FILE = file();
    private static final Descriptors.Descriptor ORDER = FILE.findMessageTypeByName("Order");

    final List<Metadata> calls = new CopyOnWriteArrayList<>();
    final AtomicLong millisLeft = new AtomicLong();
    final AtomicBoolean abandoned = new AtomicBoolean();
    private final Server server;

    ShopServer(int port, ServerCredentials credentials, BindableService... more) throws IOException {
        var builder = NettyServerBuilder.forAddress(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), port), credentials);
        Stream.of(more).forEach(builder::addService);
        server = builder.addService(orders()).build().start();
    }

    static byte[] descriptorSet(boolean withImports) {
        var set = FileDescriptorSet.newBuilder().addFile(FILE.toProto());
        return (withImports ? set.addFile(TimestampProto.getDescriptor().toProto()) : set)
                .build()
                .toByteArray();
    }

    int port() {
        return server.getPort();
    }

    private static Descriptors.FileDescriptor file() {
        try {
            return Descriptors.FileDescriptor.buildFrom(
                    TextFormat.parse(PROTO, FileDescriptorProto.class),
                    new Descriptors.FileDescriptor[] {TimestampProto.getDescriptor()});
        } catch (IOException | Descriptors.DescriptorValidationException e) {
            throw new AssertionError(e);
        }
    }

    private ServerServiceDefinition orders() {
        var marshaller = ProtoUtils.marshaller(DynamicMessage.getDefaultInstance(ORDER));
        var methods = Stream.of("Get", "Watch")
                .map(name -> MethodDescriptor.newBuilder(marshaller, marshaller)
                        .setType(MethodDescriptor.MethodType.SERVER_STREAMING)
                        .setFullMethodName("shop.Orders/" + name)
                        .build())
                .toList();
        var service = ServiceDescriptor.newBuilder("shop.Orders")
                .setSchemaDescriptor((ProtoFileDescriptorSupplier) () -> FILE);
        methods.forEach(service::addMethod);
        var definition = ServerServiceDefinition.builder(service.build());
        methods.forEach(method -> definition.addMethod(method, this::start));
        return definition.build();
    }

    private ServerCall.Listener<DynamicMessage> start(
            ServerCall<DynamicMessage, DynamicMessage> call, Metadata headers) {
        calls.add(headers);
        millisLeft.set(Context.current().getDeadline().timeRemaining(TimeUnit.MILLISECONDS));
        ServerCallHandler<DynamicMessage, DynamicMessage> handler =
                ServerCalls.asyncServerStreamingCall((order, replies) -> answer(order, replies, headers));
        return handler.startCall(call, headers);
    }

    private void answer(DynamicMessage order, StreamObserver<DynamicMessage> observer, Metadata headers) {
        var replies = (ServerCallStreamObserver<DynamicMessage>) observer;
        replies.setOnCancelHandler(() -> abandoned.set(true));
        var noteField = ORDER.findFieldByName("note");
        String note = (String) order.getField(noteField);
        if (note.equals("large")) {
            replies.setCompression("gzip");
        }
        DynamicMessage reply = note.equals("large")
                ? order.toBuilder().setField(noteField, "x".repeat(5 << 20)).build()
                : order;
        for (int i = 0; i < (int) order.getField(ORDER.findFieldByName("copies")); i++) {
            replies.onNext(reply);
        }
        if (note.startsWith("status ")) {
            replies.onError(Status.Code.valueOf(note.substring(7))
                    .toStatus()
                    .withDescription("not for " + headers.get(key("authorization")))
                    .asException());
        } else if (!note.equals("hang")) {
            replies.onCompleted();
        }
    }

    static Metadata.Key<String> key(String name) {
        return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
    }

    @Override
    public void close() {
        server.shutdownNow();
        await().until(server::isTerminated);
    }
}
