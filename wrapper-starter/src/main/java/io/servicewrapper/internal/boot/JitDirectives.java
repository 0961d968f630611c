package io.servicewrapper.internal.boot;

import io.servicewrapper.internal.support.DaemonThreads;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.management.JMException;
import javax.management.ObjectName;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has HotSpot's optimising compiler take the wrapper's methods, and the AMQP client's, one at a time. A hop is a deep chain
 * of calls that all become hot together, so the compiler would else inline the rest of the chain into each of them. On
 * few busy cores that takes it minutes, during which the service runs at a fraction of its speed. The application's own
 * methods are compiled as before.
 */
final class JitDirectives {
    private static final Logger log = LoggerFactory.getLogger(JitDirectives.class);
    private static final AtomicBoolean ADDED = new AtomicBoolean();

    /** Only {@code java.lang} and the JDK's own internals are still inlined: strings, arithmetic and lambdas. */
    private static final String DIRECTIVES = """
            [{"match": ["io/servicewrapper/internal/*.*", "com/rabbitmq/client/*.*"],
              "c2": {"inline": ["-io/*.*", "-com/*.*", "-org/*.*", "-tools/*.*", "-okhttp3/*.*", "-okio/*.*",
                                "-java/util/*.*", "-java/io/*.*", "-java/net/*.*", "-java/time/*.*", "-java/security/*.*"]}}]
            """;

    private JitDirectives() {}

    /** They belong to the JVM, so they are added once, and start-up does not wait for that. */
    static void addInBackground() {
        if (ADDED.compareAndSet(false, true)) {
            DaemonThreads.thread("wrapper-compiler-directives", () -> log.debug("Compiler directives: {}", add()))
                    .start();
        }
    }

    /** Gives the JVM's answer, or why there is none. A service is only slower without them. */
    static String add() {
        try {
            Path file = Files.createTempFile("wrapper-directives", ".json");
            try {
                Files.writeString(file, DIRECTIVES);
                return command("compilerDirectivesAdd", '"' + file.toString() + '"');
            } finally {
                Files.delete(file);
            }
        } catch (IOException | JMException | RuntimeException e) {
            return "not added: " + e;
        }
    }

    private static String command(String name, String... arguments) throws JMException {
        Object answer = ManagementFactory.getPlatformMBeanServer()
                .invoke(
                        new ObjectName("com.sun.management:type=DiagnosticCommand"),
                        name,
                        new Object[] {arguments},
                        new String[] {String[].class.getName()});
        return String.valueOf(answer).strip();
    }
}
