package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Address;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.impl.CredentialsProvider;
import com.rabbitmq.client.impl.DefaultCredentialsProvider;
import io.servicewrapper.internal.adapter.rabbit.RabbitEndpoint;
import io.servicewrapper.internal.support.SetupException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.amqp.rabbit.connection.CachingConnectionFactory;
import org.springframework.amqp.rabbit.connection.RabbitConnectionFactoryBean;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.rabbitmq.autoconfigure.RabbitAutoConfiguration;
import org.springframework.boot.rabbitmq.autoconfigure.RabbitConnectionDetails;
import org.springframework.boot.rabbitmq.autoconfigure.RabbitConnectionFactoryBeanConfigurer;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.test.util.ReflectionTestUtils;

/** An application gets the same connection with and without Spring Boot's module for RabbitMQ. */
class BootRabbitModuleTest {

    private final ApplicationContextRunner plain = new ApplicationContextRunner()
            .withBean(SslBundles.class, () -> new DefaultSslBundleRegistry("mq", SslBundle.systemDefault()));
    private final ApplicationContextRunner withModule =
            plain.withConfiguration(AutoConfigurations.of(RabbitAutoConfiguration.class));
    private final ApplicationContextRunner withoutModule =
            plain.withClassLoader(new FilteredClassLoader("org.springframework.boot.rabbitmq"));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "listener.type=simple",
                "host=my_mq port=5673 username=u password=p virtual-host=shop",
                "host=mq virtual-host= password= addresses=",
                "addresses=a,b:5673,[::1]:5674,[::2] port=1 username=u",
                "addresses=amqp://u:p%40s+/s@a/sh%2Fop,amqps://v:q@b/other username=x password=y virtual-host=z",
                "addresses=u@a/ password=y virtual-host=z",
                "addresses[0]=amqps://a addresses[1]=b",
                "addresses=amqp://a,b ssl.enabled=true",
                "addresses=amqp://a ssl.bundle=mq",
                "requested-heartbeat=7 requested-channel-max=9 connection-timeout=1500 channel-rpc-timeout=3s",
                "ssl.enabled=true",
                "ssl.enabled=false ssl.key-store=ignored",
                "ssl.bundle=mq",
                "ssl.bundle=mq ssl.enabled=false ssl.verify-hostname=false",
                "ssl.enabled=true ssl.algorithm=TLSv1.3 ssl.validate-server-certificate=false ssl.verify-hostname=false"
            })
    void theSettingsMeanWhatTheyMeanToSpringBoot(String settings) {
        assertReadAsByBoot(settings);
        withModule
                .withPropertyValues(properties(settings))
                .run(boots -> withoutModule
                        .withPropertyValues(properties(settings))
                        .run(ours -> assertThat(facts(BootRabbitModule.endpoint(ours)))
                                .isEqualTo(facts(BootRabbitModule.endpoint(boots)))));
    }

    @Test
    void soDoThoseOfKeyAndTrustStores() {
        assertReadAsByBoot("ssl.enabled=true ssl.key-store=k ssl.key-store-type=JKS ssl.key-store-password=kp"
                + " ssl.key-store-algorithm=PKIX ssl.trust-store=t ssl.trust-store-type=PKCS12"
                + " ssl.trust-store-password=tp ssl.trust-store-algorithm=X509");
    }

    @ParameterizedTest
    @ValueSource(strings = {"addresses=amqp://u:secret%@mq", "addresses=a,u:secret@mq:port", "host=a,secret"})
    void aBadAddressIsRefusedWithoutBeingShown(String setting) {
        withoutModule
                .withPropertyValues(properties(setting))
                .run(context -> assertThatThrownBy(() -> BootRabbitModule.endpoint(context))
                        .isInstanceOf(SetupException.class)
                        .hasMessageContaining("spring.rabbitmq.addresses")
                        .hasMessageNotContaining("secret")
                        .hasNoCause());
    }

    @Test
    void aCredentialsProviderGivesTheLogin() {
        for (ApplicationContextRunner runner : List.of(withModule, withoutModule)) {
            runner.withBean(CredentialsProvider.class, () -> new DefaultCredentialsProvider("vault", "token"))
                    .run(context -> assertThat(facts(BootRabbitModule.endpoint(context)))
                            .contains("vault", "token"));
        }
    }

    @Test
    void theApplicationsOwnDetailsCountWithAndWithoutBootsAutoConfiguration() {
        for (ApplicationContextRunner runner : List.of(withModule, plain)) {
            runner.withBean(OwnDetails.class)
                    .withPropertyValues(properties("host=ignored requested-heartbeat=7"))
                    .run(context -> assertThat(facts(BootRabbitModule.endpoint(context)))
                            .contains("container:1234", "own", 7));
        }
    }

    private void assertReadAsByBoot(String settings) {
        // With this bean Boot makes no connection factory, which would open the stores.
        withModule
                .withBean(CachingConnectionFactory.class, () -> new CachingConnectionFactory("127.0.0.1"))
                .withPropertyValues(properties(settings))
                .run(context -> {
                    var boots = new RabbitConnectionFactoryBean();
                    context.getBean(RabbitConnectionFactoryBeanConfigurer.class).configure(boots);
                    var ours = new RabbitConnectionFactoryBean();
                    SpringRabbitSettings.of(context.getEnvironment()).configure(ours, context);

                    assertThat(ours)
                            .usingRecursiveComparison()
                            .ignoringFields("logger", "resolver", "connectionFactory")
                            .isEqualTo(boots);
                });
    }

    private static List<Object> facts(RabbitEndpoint endpoint) {
        ConnectionFactory factory = ReflectionTestUtils.invokeMethod(endpoint, "newFactory");
        return List.of(
                endpoint.toString(),
                factory.getUsername(),
                factory.getPassword(),
                factory.getVirtualHost(),
                factory.isSSL(),
                factory.getRequestedHeartbeat(),
                factory.getRequestedChannelMax(),
                factory.getConnectionTimeout(),
                factory.getChannelRpcTimeout());
    }

    private static String[] properties(String settings) {
        return ("spring.rabbitmq." + settings.replace(" ", " spring.rabbitmq.")).split(" ", -1);
    }

    static class OwnDetails implements RabbitConnectionDetails {
        @Override
        public List<Address> getAddresses() {
            return List.of(new Address("container", 1234));
        }

        @Override
        public String getUsername() {
            return "own";
        }
    }
}
