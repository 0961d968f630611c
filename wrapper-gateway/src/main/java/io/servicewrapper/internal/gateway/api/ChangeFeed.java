package io.servicewrapper.internal.gateway.api;

import org.springframework.web.servlet.function.ServerResponse;

/** Streams of server-sent events. A slow client costs no thread of anyone else's, and is dropped in the end. */
public interface ChangeFeed {
    /** A stream with a {@code step} event for each step event of the run, and then {@code end} with its status. */
    ServerResponse ofRun(String workflowId);

    /** A stream with a {@code change} event, at most once a second, while any run or service changes. */
    ServerResponse ofAll();
}
