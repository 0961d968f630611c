package io.servicewrapper.testservers;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;

/**
 * A headless Chromium from the {@code PATH} that can reach 127.0.0.1 and no other host. A module that uses it adds
 * {@code selenium-chrome-driver} to its own test dependencies.
 */
public final class HeadlessBrowser implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final ChromeDriverService service;
    private final RemoteWebDriver driver;

    public HeadlessBrowser() throws IOException {
        ChromeOptions options = new ChromeOptions()
                .setBinary(installed("chromium"))
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--disable-dev-shm-usage",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--no-proxy-server",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                        "--window-size=1280,1600");
        if ("root".equals(System.getProperty("user.name"))) {
            // Chromium does not start as root with its sandbox.
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "SEVERE"));
        options.setImplicitWaitTimeout(PATIENCE);
        service = new ChromeDriverService.Builder()
                .usingDriverExecutable(installed("chromedriver"))
                .usingPort(FreePorts.next())
                .withTimeout(PATIENCE)
                .build();
        service.start();
        try {
            driver = new RemoteWebDriver(service.getUrl(), options, false);
        } catch (RuntimeException e) {
            service.stop();
            throw e;
        }
    }

    public void open(String url) {
        driver.get(url);
    }

    /** The first element that matches a CSS selector, as soon as there is one. */
    public WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    /** The console's errors since the last call: uncaught exceptions, failed requests and blocked content. */
    public List<String> errors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        try {
            driver.quit();
        } finally {
            service.stop();
        }
    }

    private static File installed(String command) {
        for (String folder : requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator, -1)) {
            Path file = Path.of(folder, command);
            if (Files.isExecutable(file)) {
                return file.toFile();
            }
        }
        String hint = command + " is not on the PATH. Run \"apt-get install chromium chromium-driver\".";
        return InstalledPrograms.missing(hint).toFile();
    }
}
