package io.servicewrapper.upgrade;

import io.servicewrapper.testservers.ReleaseBuild;
import java.io.IOException;

/** The version of the wrapper that a service runs on. */
enum ServiceVersion {
    RELEASED,
    TODAY;

    static final ReleaseBuild RELEASE = ReleaseBuild.V0_1_0;

    static ServiceVersion ofManifest(String version) {
        return version.equals(RELEASE.version()) ? RELEASED : TODAY;
    }

    ServiceVersion other() {
        return this == TODAY ? RELEASED : TODAY;
    }

    String classPath() throws IOException, InterruptedException {
        return this == TODAY ? System.getProperty("java.class.path") : RELEASE.classPathWith(UpgradeService.class);
    }
}
