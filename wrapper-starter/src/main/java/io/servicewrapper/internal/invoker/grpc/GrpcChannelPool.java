package io.servicewrapper.internal.invoker.grpc;

import io.grpc.ChannelCredentials;
import io.grpc.ConnectivityState;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Picks a server that is up for each call: in turn, or always the same. Nothing connects before the first call. */
final class GrpcChannelPool implements AutoCloseable {
    private static final long POLL_MILLIS = 5;
    private static final long RECONNECT_MILLIS = 500;

    private final List<ManagedChannel> channels;
    private final AtomicInteger turn = new AtomicInteger();
    private final boolean pickFirst;
    private volatile @Nullable ManagedChannel picked;

    /** Each address has a channel of its own, so that TLS checks each server against its own name. */
    GrpcChannelPool(List<String> addresses, ChannelCredentials credentials, boolean pickFirst) {
        this.pickFirst = pickFirst;
        channels = addresses.stream()
                .map(address -> Grpc.newChannelBuilder("dns:///" + address, credentials)
                        .defaultLoadBalancingPolicy(pickFirst ? "pick_first" : "round_robin")
                        .disableServiceConfigLookUp()
                        .build())
                .toList();
    }

    /** The next server that is up. If none is, a channel on which a call fails with the reason. */
    ManagedChannel next(Instant deadline) throws InterruptedException {
        Instant giveUp = deadline;
        Instant began = Instant.now();
        boolean reconnecting = false;
        while (true) {
            List<ManagedChannel> ready = inState(ConnectivityState.READY);
            if (!ready.isEmpty() && !pickFirst) {
                return inTurn(ready);
            }
            ManagedChannel first = ready.isEmpty() ? null : first(ready, began);
            if (first != null) {
                return first;
            }
            if (!reconnecting && inState(ConnectivityState.TRANSIENT_FAILURE).size() == channels.size()) {
                // gRPC waits up to two minutes between tries, which would fail steps long after a server is back.
                channels.forEach(ManagedChannel::resetConnectBackoff);
                reconnecting = true;
                giveUp = Collections.min(List.of(deadline, Instant.now().plusMillis(RECONNECT_MILLIS)));
            }
            if (Instant.now().isAfter(giveUp)) {
                return inTurn(ready.isEmpty() ? channels : ready);
            }
            Thread.sleep(POLL_MILLIS);
        }
    }

    /** The server in use while it is up, else the first that is. Null while an earlier one may still connect. */
    private @Nullable ManagedChannel first(List<ManagedChannel> ready, Instant began) {
        ManagedChannel current = picked;
        if (current != null && ready.contains(current)) {
            return current;
        }
        boolean earlierAreDown = inState(ConnectivityState.TRANSIENT_FAILURE)
                .containsAll(channels.subList(0, channels.indexOf(ready.get(0))));
        if (!earlierAreDown && Instant.now().isBefore(began.plusMillis(RECONNECT_MILLIS))) {
            return null;
        }
        picked = ready.get(0);
        return ready.get(0);
    }

    private List<ManagedChannel> inState(ConnectivityState state) {
        return channels.stream()
                .filter(channel -> channel.getState(true) == state)
                .toList();
    }

    private ManagedChannel inTurn(List<ManagedChannel> candidates) {
        return candidates.get(Math.floorMod(turn.getAndIncrement(), candidates.size()));
    }

    @Override
    public void close() {
        channels.forEach(ManagedChannel::shutdownNow);
    }
}
