package io.servicewrapper.internal.invoker.http;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.SocketException;
import java.nio.channels.SocketChannel;

/** A socket that is read through a {@link ReplyHeadRecorder}. It passes on the calls that OkHttp makes. */
@SuppressWarnings("UnsynchronizedOverridesSynchronized") // The wrapped socket does the locking.
final class RecordingSocket extends Socket implements ReplyHeadRecorder.Owner {
    private final Socket socket;
    private final ReplyHeadRecorder recorder = new ReplyHeadRecorder();

    RecordingSocket(Socket socket) {
        this.socket = socket;
    }

    Socket unwrapped() {
        return socket;
    }

    @Override
    public ReplyHeadRecorder recorder() {
        return recorder;
    }

    @Override
    public InputStream getInputStream() throws IOException {
        return recorder.record(socket.getInputStream());
    }

    @Override
    public OutputStream getOutputStream() throws IOException {
        return socket.getOutputStream();
    }

    @Override
    public SocketChannel getChannel() {
        return socket.getChannel();
    }

    @Override
    public InetAddress getInetAddress() {
        return socket.getInetAddress();
    }

    @Override
    public int getSoTimeout() throws SocketException {
        return socket.getSoTimeout();
    }

    @Override
    public void setSoTimeout(int millis) throws SocketException {
        socket.setSoTimeout(millis);
    }

    @Override
    public boolean isConnected() {
        return socket.isConnected();
    }

    @Override
    public boolean isClosed() {
        return socket.isClosed();
    }

    @Override
    public boolean isInputShutdown() {
        return socket.isInputShutdown();
    }

    @Override
    public boolean isOutputShutdown() {
        return socket.isOutputShutdown();
    }

    @Override
    public void shutdownInput() throws IOException {
        socket.shutdownInput();
    }

    @Override
    public void shutdownOutput() throws IOException {
        socket.shutdownOutput();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    @Override
    public void connect(SocketAddress address, int millis) throws IOException {
        socket.connect(address, millis);
    }

    @Override
    public void setTcpNoDelay(boolean on) throws SocketException {
        socket.setTcpNoDelay(on);
    }
}
