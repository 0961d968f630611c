package io.servicewrapper.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.OperationHandler;
import io.servicewrapper.internal.boot.settings.WrapperProperties.Mode;
import io.servicewrapper.internal.operation.Operation;
import io.servicewrapper.internal.operation.OperationRegistry;
import io.servicewrapper.internal.support.SetupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aop.framework.autoproxy.BeanNameAutoProxyCreator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

class OperationAssemblerTest {
    record Person(String name, @Nullable Tone tone) {}

    enum Tone {
        WARM
    }

    record Greeting(String message) {}

    static class Greetings {
        @OperationHandler("greet")
        Greeting greet(Person person) {
            return new Greeting("Hi " + person.name());
        }

        String plain() {
            return "by path";
        }
    }

    interface Port<T> {
        @OperationHandler("port")
        Greeting run(T input);
    }

    static class Adapter implements Port<Person> {
        @Override
        public Greeting run(Person person) {
            return new Greeting(person.name());
        }
    }

    static class Proxies extends BeanNameAutoProxyCreator {
        Proxies() {
            setBeanNames("greetings", "adapter", "sealed");
            setInterceptorNames("advice");
        }
    }

    static class Advice implements MethodInterceptor {
        @Override
        public Object invoke(MethodInvocation call) throws Throwable {
            return new Greeting("[" + ((Greeting) call.proceed()).message() + "]");
        }
    }

    static class Sealed {
        @OperationHandler("sealed")
        final void run() {}
    }

    @Lazy
    record Counter(OperationRegistry operations) {
        @OperationHandler("count")
        int count() {
            return operations.all().size();
        }
    }

    static class Unsound {
        @OperationHandler("greet")
        void again() {}

        @OperationHandler("two")
        void two(String first, String second) {}

        @OperationHandler("text")
        void text(String name) {}
    }

    static class Hiding {
        @Bean
        Object hidden() {
            return new Greetings();
        }
    }

    private ServiceFixture service;

    @BeforeEach
    void create(@TempDir Path folder) {
        service = new ServiceFixture(folder);
    }

    @AfterEach
    void stop() {
        service.close();
    }

    @Test
    void callsPassThroughClassAndInterfaceProxies() throws IOException {
        service.start("{}", Proxies.class, Advice.class, Greetings.class, Adapter.class);
        assertThat(service.call("greet", "{'name': 'Ann'}")).isEqualTo("{'message':'[Hi Ann]'}");
        assertThat(service.call("port", "{'name': 'Ann'}")).isEqualTo("{'message':'[Ann]'}");
    }

    @Test
    void aMethodThatItsProxyCannotSeeStopsStartUp() {
        assertThatThrownBy(() -> service.start("{}", Proxies.class, Advice.class, Sealed.class))
                .hasMessageContaining("Sealed.run cannot be called through the proxy");
    }

    @Test
    void aHandlerBehindAVagueBeanTypeIsNotIgnored() {
        assertThatThrownBy(() -> service.start("{}", Hiding.class)).hasMessageContaining("Greetings.greet is hidden");
    }

    @Test
    void aLazyBeanWaitsForItsFirstCallAndMayDependOnTheOperations() throws IOException {
        service.start("{}", Counter.class);
        assertThat(service.created("counter")).isFalse();
        assertThat(service.call("count", "{}")).isEqualTo("1");
    }

    @Test
    void withNoModeAHandlerWinsOverHttp() throws IOException {
        OperationRegistry operations = service.start(
                "{'path': {'handler': 'handlers.greetings.plain'}, 'own': {'endpoint': '/own'}}", Greetings.class);
        assertThat(operations.all())
                .extracting(each -> each.name() + ":" + each.direct())
                .containsExactly("path:true", "own:false", "greet:true");
        assertThat(service.call("path", "{}")).isEqualTo("by path");
    }

    @Test
    void httpModePassesHandlersBy() throws IOException {
        service.mode = Mode.HTTP;
        assertThat(service.start("{'greet': {}}", Greetings.class).all())
                .extracting(Operation::direct)
                .containsExactly(false);
    }

    @Test
    void aBaseUrlRunsWhatHasNoHandler() throws IOException {
        service.baseUrl = "http://localhost:3000";
        assertThat(service.start("{'a': {'handler': 'handlers.x.y'}}").all())
                .extracting(Operation::direct)
                .containsExactly(false);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {}                                   |        | true  | no handler. Annotate a method with @OperationHandler("a"), or set service.execution.baseUrl.
            {'endpoint': '/a', 'handler': 'x.y'} |        | true  | "x.y" name no bean and method
            {'endpoint': '/a'}                   |        | false | no handler
            {'endpoint': '/a'}                   | DIRECT | true  | no handler
            {}                                   | HTTP   | false | no server to call
            """)
    void anOperationWithNoWayToRunStopsStartUp(String entry, Mode mode, boolean hasWebServer, String message) {
        service.mode = mode;
        service.hasWebServer = hasWebServer;
        assertThatThrownBy(() -> service.start("{'a': " + entry + "}"))
                .rootCause()
                .isInstanceOf(SetupException.class)
                .hasMessageContaining(message);
    }

    @Test
    void typesThatContradictTheEntryAreAllNamed() {
        assertThatThrownBy(() -> service.start("""
                        {'greet': {'input': {'name': 'integer', 'tone': {'type': 'string', 'enum': ['COLD']}},
                                   'output': {'mesage': 'string', 'id': {'type': 'string', 'required': true}}}}""", Greetings.class))
                .rootCause()
                .hasMessageContainingAll(
                        "input.name: is declared as integer, but is string in handler Greetings.greet",
                        "input.tone: allows \"COLD\"",
                        "output.mesage: is spelt \"message\"",
                        "output.id: is required");
    }

    @Test
    void methodsThatCannotBeHandlersAreAllNamed() {
        assertThatThrownBy(() -> service.start("{}", Greetings.class, Unsound.class))
                .rootCause()
                .hasMessageContainingAll("two handlers", "2 input parameters", "takes String");
    }

    @Test
    void faultsOfEntriesHandlersAndMiddlewareComeAtOnce(@TempDir Path own) throws IOException {
        Files.writeString(own.resolve("middleware.json"), """
                {"middleware": [{"name": "audit", "operations": ["a"]}, {"name": "rate-limit"}]}""");
        try (ServiceFixture faulty = new ServiceFixture(own)) {
            assertThatThrownBy(() -> faulty.start("{'a': {'input': {'v': 'strng'}}, 'b': {}}"))
                    .rootCause()
                    .isInstanceOfSatisfying(
                            SetupException.class, e -> assertThat(e.problems()).hasSize(3))
                    .hasMessageContainingAll("strng", "\"b\": no handler", "per_second");
        }
    }
}
