package io.servicewrapper.testservers;

import java.util.List;

/** Three joined nodes of the server that {@link RabbitNode#launchNewest} starts. */
public record RabbitCluster(List<RabbitNode> nodes) implements AutoCloseable {

    public static RabbitCluster launch() {
        RabbitNode first = RabbitNode.launchNewest();
        return new RabbitCluster(List.of(first, first.launchPeer(), first.launchPeer()));
    }

    /** The first node goes last, since the others use its port mapper. */
    @Override
    public void close() {
        for (int i = nodes.size() - 1; i >= 0; i--) {
            nodes.get(i).close();
        }
    }
}
