package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.boot.settings.WrapperProperties;
import io.servicewrapper.internal.port.Broker;
import io.servicewrapper.spi.ObjectStore;

/**
 * Makes what stands in when no broker is configured. It is asked at run time, since Spring AOT would fix a condition in
 * the build, where the settings of a deployment are missing.
 */
public interface LocalFallback {

    Broker broker(WrapperProperties properties);

    /** The store that goes with that broker, unless one is configured. */
    ObjectStore store();
}
