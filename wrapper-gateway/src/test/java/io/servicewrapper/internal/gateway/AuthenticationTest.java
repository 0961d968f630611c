package io.servicewrapper.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.servicewrapper.internal.gateway.GatewayFixture.Reply;
import io.servicewrapper.internal.gateway.auth.ConsoleUser;
import io.servicewrapper.internal.gateway.history.FinalRecordConsumer;
import io.servicewrapper.internal.port.Broker;
import java.io.IOException;
import java.net.Socket;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configuration.EnableWebSecurity;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.servlet.config.annotation.PathMatchConfigurer;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.util.pattern.PathPatternParser;

class AuthenticationTest {
    private static final String FORM = "application/x-www-form-urlencoded";

    @AutoClose
    private static final GatewayFixture GATEWAY = new GatewayFixture(List.of(AnyCase.class), GatewayFixture.WITH_TOKEN);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "GET /workflows",
                "POST /workflows",
                "POST /workflows/check",
                "POST /workflows/search",
                "POST /workflows/replay",
                "GET /workflows/a",
                "GET /workflows/a/events",
                "POST /workflows/a/cancel",
                "POST /workflows/a/signals/b",
                "GET /content",
                "POST /content",
                "GET /services",
                "POST /services/shop/operations/pack",
                "POST /%73ervices;a=b/shop/OPERATIONS/pack",
                "GET /console",
                "GET /console/services",
                "POST /console/logout",
                "GET /%73ervices",
                "GET /services;a=b",
                "GET /console;a=b/services"
            })
    void everyRouteNeedsTheToken(String route) {
        String[] parts = route.split(" ", 2);

        assertThat(GATEWAY.send(parts[0], parts[1], "").status()).isEqualTo(401);
        assertThat(GATEWAY.send(parts[0], parts[1], "", "Authorization", "Bearer wrong")
                        .at("/code"))
                .isEqualTo("UNAUTHORIZED");
    }

    @Test
    void guessesAreSlowedDownAtTheApiTheLoginAndTheCookieWhileTheTokenStillWorks() {
        try (GatewayFixture gateway = new GatewayFixture(GatewayFixture.WITH_TOKEN)) {
            for (int n = 0; n < 10; n++) {
                assertThat(gateway.send("GET", "/services", "", "Authorization", "Bearer guess-" + n)
                                .status())
                        .isEqualTo(401);
            }

            Reply refused = gateway.send("GET", "/services", "", "Authorization", "Bearer another");
            assertThat(refused.status()).isEqualTo(429);
            assertThat(refused.at("/code")).isEqualTo("TOO_MANY_GUESSES");
            assertThat(Integer.parseInt(refused.header("Retry-After"))).isBetween(1, 60);
            assertThat(gateway.send("GET", "/services", "", "Cookie", "wrapper_login=1.9999999999.a.b")
                            .status())
                    .isEqualTo(429);
            String page = gateway.send("POST", "/console/login", "token=another", "Content-Type", FORM)
                    .header("Location");
            assertThat(gateway.send("GET", page, "").text()).contains("Too many wrong tokens");

            assertThat(gateway.get("/services").status()).isEqualTo(200);
            assertThat(gateway.send("POST", "/console/login", "token=" + GatewayFixture.TOKEN, "Content-Type", FORM)
                            .header("Set-Cookie"))
                    .startsWith("wrapper_login=1.");
        }
    }

    @Test
    void anApplicationThatIgnoresTheCaseOfPathsOpensNoRoute() {
        assertThat(GATEWAY.get("/WORKFLOWS").status()).isEqualTo(200);
        assertThat(GATEWAY.send("GET", "/WORKFLOWS", "").status()).isEqualTo(401);
    }

    @Test
    void aLoginLeadsBackToThePageButNeverToAnotherSite() {
        assertThat(GATEWAY.send("GET", "/console/services", "", "Accept", "text/html")
                        .header("Location"))
                .isEqualTo("/console/login?next=%2Fconsole%2Fservices");
        assertThat(logIn(GatewayFixture.TOKEN + "&next=/console/services").header("Location"))
                .isEqualTo("/console/services");
        assertThat(logIn(GatewayFixture.TOKEN + "&next=//example.org").header("Location"))
                .isEqualTo("/console");
        assertThat(logIn("wrong").header("Location")).contains("failed=true");
        assertThat(logIn("wrong").header("Set-Cookie")).isEmpty();
    }

    @Test
    void theCookieIsValidOnAnotherGatewayAndWritesOnlyWithItsCsrfToken() {
        String header = logIn(GatewayFixture.TOKEN).header("Set-Cookie");
        String cookie = header.split(";", 2)[0];
        assertThat(header).contains("HttpOnly", "SameSite=Lax").doesNotContain(GatewayFixture.TOKEN);

        try (GatewayFixture other = new GatewayFixture(List.of(CsrfPage.class), GatewayFixture.WITH_TOKEN)) {
            String csrf =
                    other.send("GET", "/console/csrf", "", "Cookie", cookie).text();
            String another = logIn(GatewayFixture.TOKEN).header("Set-Cookie").split(";", 2)[0];

            assertThat(other.send("GET", "/services", "", "Cookie", cookie).status())
                    .isEqualTo(200);
            assertThat(other.send("GET", "/services", "", "Cookie", cookie.replace("=1.", "=1.9"))
                            .status())
                    .isEqualTo(401);
            assertThat(GATEWAY.send("POST", "/workflows/a/cancel", "", "Cookie", cookie)
                            .status())
                    .isEqualTo(403);
            assertThat(GATEWAY.send("POST", "/workflows/a/cancel", "", "Cookie", another, "X-CSRF-Token", csrf)
                            .status())
                    .isEqualTo(403);
            assertThat(GATEWAY.send("POST", "/workflows/a/cancel", "", "Cookie", cookie, "X-CSRF-Token", csrf)
                            .status())
                    .isEqualTo(202);
            assertThat(GATEWAY.send("POST", "/console/logout", "_csrf=" + csrf, "Cookie", cookie, "Content-Type", FORM)
                            .header("Set-Cookie"))
                    .contains("Max-Age=0");
        }
    }

    @Test
    void onLoopbackItNeedsNoTokenButRefusesOtherSites() throws IOException {
        try (GatewayFixture open = new GatewayFixture();
                Socket foreign = open.raw("GET /services HTTP/1.1", "Host: 127.0.0.1.example.org")) {
            assertThat(open.send("POST", "/workflows/a/cancel", "").status()).isEqualTo(202);
            assertThat(open.send("POST", "/workflows/a/cancel", "", "Origin", "http://127.0.0.1:" + open.port())
                            .status())
                    .isEqualTo(202);
            assertThat(open.send("POST", "/workflows/a/cancel", "", "Origin", "http://example.org")
                            .status())
                    .isEqualTo(403);
            assertThat(open.send("POST", "/workflows/a/cancel", "", "Sec-Fetch-Site", "same-site")
                            .status())
                    .isEqualTo(403);
            assertThat(GatewayFixture.status(foreign)).isEqualTo(403);

            open.context.getBean(Broker.class).close();
            assertThat(open.send("POST", "/workflows", GatewayFixture.waiting("b"))
                            .status())
                    .isEqualTo(503);
        }
    }

    @Test
    void withNoProtectionItDoesNotStart() {
        assertThatThrownBy(() -> new GatewayFixture("--server.address=", "--spring.main.web-application-type=none"))
                .hasStackTraceContaining("Set wrapper.gateway.token");
    }

    @Test
    void springSecurityThatLeavesARouteOpenIsNotEnough() {
        assertThatThrownBy(() -> new GatewayFixture(List.of(Secured.class), "--open=/content", "--server.address="))
                .hasStackTraceContaining("lets anyone use GET /content, POST /content.");
    }

    @Test
    void springSecurityTakesThePlaceOfTheTokenAndAGapInItsRulesOpensNothing() {
        String ada = "Basic " + Base64.getEncoder().encodeToString("ada:pass".getBytes(UTF_8));
        try (GatewayFixture secured = new GatewayFixture(List.of(Secured.class), "--open=/workflows/search")) {
            assertThat(secured.send(
                                    "POST",
                                    "/workflows?wait=20s",
                                    GatewayFixture.run("a", "pack"),
                                    "Authorization",
                                    ada)
                            .status())
                    .isEqualTo(200);
            assertThat(secured.send("GET", "/workflows/a/events", "", "Authorization", ada)
                            .text())
                    .contains("event: end");
            assertThat(secured.send("POST", "/workflows/search", "{}").at("/code"))
                    .isEqualTo("UNAUTHORIZED");
            assertThat(secured.send(
                                    "POST",
                                    "/workflows/a/cancel",
                                    "",
                                    "Authorization",
                                    ada,
                                    "Origin",
                                    "http://example.org")
                            .status())
                    .isEqualTo(403);
        }
    }

    @Test
    void inACommandThereIsNoGateway() {
        try (GatewayFixture command = new GatewayFixture("--wrapper.internal.command=true")) {
            assertThat(command.context.getBeanNamesForType(FinalRecordConsumer.class))
                    .isEmpty();
            assertThat(command.get("/services").status()).isEqualTo(404);
        }
    }

    private static Reply logIn(String token) {
        return GATEWAY.send("POST", "/console/login", "token=" + token, "Content-Type", FORM);
    }

    static class AnyCase implements WebMvcConfigurer {
        @Override
        public void configurePathMatch(PathMatchConfigurer paths) {
            PathPatternParser parser = new PathPatternParser();
            parser.setCaseSensitive(false);
            paths.setPatternParser(parser);
        }
    }

    static class CsrfPage {
        @Bean
        @org.springframework.core.annotation.Order(0)
        RouterFunction<ServerResponse> csrfPage() {
            return RouterFunctions.route()
                    .GET(
                            "/console/csrf",
                            request -> ServerResponse.ok()
                                    .body(ConsoleUser.of(request).csrfToken()))
                    .build();
        }
    }

    @Test
    void startingByNameNeedsTheRightToSubmitThoughNoRuleNamesItsRoute() {
        try (GatewayFixture gateway = new GatewayFixture(List.of(Secured.class), "--open=/health")) {
            String route = "/services/shop/operations/pack";
            Function<String, String> login =
                    user -> "Basic " + Base64.getEncoder().encodeToString((user + ":pass").getBytes(UTF_8));

            assertThat(gateway.send("GET", "/services", "", "Authorization", login.apply("bob"))
                            .status())
                    .isEqualTo(200);
            assertThat(gateway.send("POST", route, "name: a", "Authorization", login.apply("bob"))
                            .status())
                    .isEqualTo(403);
            assertThat(gateway.send("POST", route, "name: a", "Authorization", login.apply("ada"))
                            .status())
                    .isEqualTo(202);
        }
    }

    @EnableWebSecurity
    static class Secured {
        @Bean
        SecurityFilterChain rules(HttpSecurity http, Environment environment) {
            return http.authorizeHttpRequests(rules -> rules.requestMatchers(environment.getRequiredProperty("open"))
                            .permitAll()
                            .requestMatchers("/workflows/**")
                            .hasRole("RUNS")
                            .anyRequest()
                            .authenticated())
                    .userDetailsService(new InMemoryUserDetailsManager(
                            User.withUsername("ada")
                                    .password("{noop}pass")
                                    .roles("RUNS")
                                    .build(),
                            User.withUsername("bob").password("{noop}pass").build()))
                    .httpBasic(Customizer.withDefaults())
                    .csrf(csrf -> csrf.disable())
                    .build();
        }
    }
}
