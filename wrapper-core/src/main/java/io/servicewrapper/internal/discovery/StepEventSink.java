package io.servicewrapper.internal.discovery;

/** Where an engine leaves its step events. Neither method blocks or throws. */
public interface StepEventSink {

    StepEventSink OFF = new StepEventSink() {
        @Override
        public boolean wanted() {
            return false;
        }

        @Override
        public void offer(StepEvent event) {}
    };

    /** Whether anybody listens. If not, no event need be made. */
    boolean wanted();

    /** The event may be dropped. */
    void offer(StepEvent event);
}
