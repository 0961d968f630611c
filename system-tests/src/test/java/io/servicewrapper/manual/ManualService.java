package io.servicewrapper.manual;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import io.servicewrapper.internal.support.Json;
import io.servicewrapper.testservers.PostgresServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.sql.SQLException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes one service of all the handlers, contracts, shipped cookbooks, external operations and middleware that the manual shows. Its
 * start-up is then the check of those examples. No external operation is ever called.
 */
final class ManualService implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    static final String NAME = "manual";
    static final JavaExamples JAVA = new JavaExamples();
    private static final Pattern INPUT_NAME = Pattern.compile("(?:\"\\$\\.| :)(\\w+)");

    private final ObjectNode operations = Json.object();
    private final ArrayNode middleware = Json.array();
    private final Map<String, String> properties = new HashMap<>();

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        Path folder = ManualPage.ROOT.resolve("system-tests/target/manual");
        try {
            FileSystemUtils.deleteRecursively(folder);
            JAVA.compile(folder.resolve("java")).forEach(context.getBeanFactory()::registerSingleton);
            // For the transactional handlers. Its DataSource is no bean, which the gateway would take for its history.
            var database = new DriverManagerDataSource(PostgresServer.shared().newDatabase(), PostgresServer.USER, "");
            context.getBeanFactory().registerSingleton("transactionManager", new JdbcTransactionManager(database));
            ManualExample.all().forEach(this::add);
            write(Files.createDirectories(folder.resolve("conn-config")));
        } catch (IOException | ClassNotFoundException | GeneralSecurityException | SQLException e) {
            throw new IllegalStateException(e);
        }
        TestPropertyValues.of(properties).applyTo(context);
    }

    private void add(ManualExample example) {
        String name = example.toString().replaceAll("\\W", "-");
        switch (example.kind()) {
            case OPERATIONS -> example.tree().path("operations").forEachEntry((key, entry) -> add(example, key, entry));
            case CONTRACT -> add(example, name, example.tree());
            case EXTERNAL -> add(example, name, entryAround(example));
            case MIDDLEWARE -> example.tree().path("middleware").forEach(middleware::add);
            default -> {}
        }
    }

    private void add(ManualExample example, String name, JsonNode entry) {
        Optional<String> handler = JAVA.handlerOf(example.page(), name);
        String served = handler.orElse(name);
        assertThat(operations.has(served))
                .as("%s: another example has the operation %s", example, name)
                .isFalse();
        operations.set(served, handler.isPresent() || entry.has("external") ? entry : overHttp(name, entry));
        properties.putAll(example.variables());
    }

    /** The manual shows an {@code external} alone, and leaves it to the reader to declare the inputs that it reads. */
    private static JsonNode entryAround(ManualExample external) {
        ObjectNode entry = Json.object().set("external", external.tree());
        ObjectNode input = entry.putObject("input");
        INPUT_NAME.matcher(external.text()).results().forEach(match -> input.put(match.group(1), "string"));
        return entry;
    }

    /** An endpoint is a way to run for an operation whose handler the manual does not show. */
    private static JsonNode overHttp(String name, JsonNode entry) {
        return Json.object().put("endpoint", "/api/" + name).setAll((ObjectNode) entry);
    }

    private void write(Path config) throws IOException, GeneralSecurityException {
        middleware
                .valueStream()
                .flatMap(entry -> entry.path("operations").valueStream())
                .map(JsonNode::asString)
                .forEach(name -> operations.putIfAbsent(name, overHttp(name, Json.object())));
        Files.write(config.resolve("operations.json"), Json.bytes(Json.object().set("operations", operations)));
        Files.write(config.resolve("middleware.json"), Json.bytes(Json.object().set("middleware", middleware)));

        Files.createDirectories(config.resolve("cookbooks"));
        for (ManualExample cookbook : ManualExample.of(ManualExample.Kind.COOKBOOK)) {
            Optional<String> file = cookbook.shippedFile();
            if (file.isPresent()) {
                Files.writeString(config.resolve(file.get()), cookbook.text());
            }
        }
        // The files and the database that examples name, and leave to the reader.
        Files.writeString(Files.createDirectories(config.resolve("schemas")).resolve("order.json"), "{}");
        Files.write(config.resolve("stock.pb"), stockDescriptor());
        Files.writeString(config.resolve("ca.pem"), anyCertificate());
        properties.put("wrapper.datasources.orders.url", "jdbc:postgresql://server.invalid/orders");
        properties.put("wrapper.config-dir", config.toString());
    }

    private static byte[] stockDescriptor() {
        FileDescriptorSet.Builder set = FileDescriptorSet.newBuilder();
        var file =
                set.addFileBuilder().setName("stock.proto").setPackage("shop").setSyntax("proto3");
        file.addMessageTypeBuilder().setName("Item");
        file.addServiceBuilder()
                .setName("Stock")
                .addMethodBuilder()
                .setName("Reserve")
                .setInputType(".shop.Item")
                .setOutputType(".shop.Item");
        return set.build().toByteArray();
    }

    private static String anyCertificate() throws GeneralSecurityException {
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init((KeyStore) null);
        byte[] der = ((X509TrustManager) trust.getTrustManagers()[0]).getAcceptedIssuers()[0].getEncoded();
        return "-----BEGIN CERTIFICATE-----\n" + Base64.getMimeEncoder().encodeToString(der)
                + "\n-----END CERTIFICATE-----\n";
    }
}
