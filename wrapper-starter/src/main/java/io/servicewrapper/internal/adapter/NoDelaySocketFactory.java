package io.servicewrapper.internal.adapter;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import javax.net.SocketFactory;

/** Sockets that send at once, without Nagle's algorithm. OkHttp and the AMQP client only ask for unconnected ones. */
public final class NoDelaySocketFactory extends SocketFactory {
    /** Makes an unconnected socket. */
    public interface Maker {
        Socket make() throws IOException;
    }

    private final Maker maker;

    public NoDelaySocketFactory(Maker maker) {
        this.maker = maker;
    }

    @Override
    public Socket createSocket() throws IOException {
        Socket socket = maker.make();
        socket.setTcpNoDelay(true);
        return socket;
    }

    @Override
    public Socket createSocket(String host, int port) throws IOException {
        throw unconnectedOnly();
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress localHost, int localPort) throws IOException {
        throw unconnectedOnly();
    }

    @Override
    public Socket createSocket(InetAddress host, int port) throws IOException {
        throw unconnectedOnly();
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress localHost, int localPort) throws IOException {
        throw unconnectedOnly();
    }

    private static SocketException unconnectedOnly() {
        return new SocketException("This factory makes unconnected sockets only");
    }
}
