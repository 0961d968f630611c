package io.servicewrapper.internal.adapter.storage;

import io.servicewrapper.spi.ObjectStore;
import io.servicewrapper.spi.StoredObject;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;

/** Removes old content. Whatever else is in the bucket was not put there by offloading, and stays. */
public record ContentExpiry(ObjectStore store, String bucket, Duration retention, Clock clock) implements Runnable {

    @Override
    public void run() {
        Instant cutoff = clock.instant().minus(retention);
        try (Stream<StoredObject> objects = store.list(bucket, "content/")) {
            objects.takeWhile(object -> !Thread.currentThread().isInterrupted())
                    .filter(object -> object.modified().isBefore(cutoff))
                    // Check the age again: the object may have been rewritten since it was listed.
                    .flatMap(object -> store.stat(bucket, object.key()).stream())
                    .filter(object -> object.modified().isBefore(cutoff))
                    .forEach(object -> store.delete(bucket, object.key()));
        }
    }
}
