package io.servicewrapper.internal.invoker.grpc;

import com.google.protobuf.Message;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ClientCalls;
import java.util.function.Consumer;

/** Sends one message and reads the replies. On the wire, a unary call is a stream of one. */
record GrpcExchange(Channel channel, CallOptions options) {

    /**
     * Hands over each reply before it asks for the next. The server is told when the reader gives up.
     *
     * @throws io.grpc.StatusRuntimeException unless the call ends with {@code OK}
     */
    <R extends Message> void call(String method, Message request, R replyType, Consumer<R> reader) {
        ClientCall<Message, R> call = channel.newCall(
                MethodDescriptor.newBuilder(
                                ProtoUtils.marshaller(request.getDefaultInstanceForType()),
                                ProtoUtils.marshaller(replyType))
                        .setType(MethodDescriptor.MethodType.SERVER_STREAMING)
                        .setFullMethodName(method)
                        .build(),
                options);
        try {
            ClientCalls.blockingServerStreamingCall(call, request).forEachRemaining(reader);
        } catch (RuntimeException e) {
            call.cancel("The caller gave up", null);
            throw e;
        }
    }
}
