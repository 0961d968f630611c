package io.servicewrapper.internal.gateway.console;

import io.servicewrapper.internal.discovery.ServiceCatalogue;
import io.servicewrapper.internal.failure.Failure;
import io.servicewrapper.internal.failure.FailureException;
import io.servicewrapper.internal.gateway.api.ChangeFeed;
import io.servicewrapper.internal.gateway.auth.ConsoleUser;
import io.servicewrapper.internal.gateway.history.RunFilter;
import io.servicewrapper.internal.gateway.history.RunHistory;
import io.servicewrapper.internal.gateway.history.RunPage;
import io.servicewrapper.internal.gateway.history.RunStore;
import io.servicewrapper.internal.gateway.history.RunSummary;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.function.ServerResponse;

/** The pages. Ids travel as query parameters, since they may hold any text, which a path cannot. */
public final class ConsoleRoutes {
    private static final int PAGE_SIZE = 50;
    private static final int MAX_GROUPS = 20;
    private static final int RUNS_IN_GROUP = 5;

    /** A group of dead letters with its newest runs. */
    public record DeadLetters(RunStore.ErrorGroup group, List<RunSummary> runs) {}

    private final PageRenderer pages = new PageRenderer();
    private final RunHistory history;
    private final ServiceCatalogue catalogue;
    private final ChangeFeed changes;

    public ConsoleRoutes(RunHistory history, ServiceCatalogue catalogue, ChangeFeed changes) {
        this.history = history;
        this.catalogue = catalogue;
        this.changes = changes;
    }

    public RouterFunction<ServerResponse> routes() {
        RouterFunctions.Builder routes = RouterFunctions.route();
        PageRenderer.ASSETS.forEach(name -> routes.GET(ConsoleUser.ASSETS + name, PageRenderer.asset(name)));
        return routes.GET("/console", this::runs)
                .GET("/console/", this::runs)
                .GET("/console/run", this::run)
                .GET("/console/dead-letters", this::deadLetters)
                .GET("/console/services", this::services)
                .GET("/console/editor", this::editor)
                .GET(ConsoleUser.LOGIN, request -> pages.render(request, 200, "login", Map.of()))
                .GET("/console/changes", this::changes)
                .onError(FailureException.class, (e, request) -> trouble(request, ((FailureException) e).failure()))
                .build();
    }

    private ServerResponse runs(ServerRequest request) {
        ConsoleQuery query = new ConsoleQuery(request);
        RunFilter filter = query.filter(Instant.now());
        RunPage page = history.list(filter, query.optional("cursor"), PAGE_SIZE);
        return pages.render(
                request,
                200,
                "runs",
                Map.of("page", page, "filtered", !filter.equals(RunFilter.ALL), "services", catalogue.services()));
    }

    private ServerResponse run(ServerRequest request) {
        ConsoleQuery query = new ConsoleQuery(request);
        String id = query.required("id");
        return history.find(id)
                .map(run -> RunView.of(run, query.optional("step"), query.items(), System.currentTimeMillis()))
                .map(view -> pages.render(request, 200, "run", Map.of("view", view)))
                .orElseGet(() -> pages.render(
                        request, 404, "trouble", Map.of("status", 404, "message", DisplayFormat.INSTANCE.brief(id))));
    }

    private ServerResponse deadLetters(ServerRequest request) {
        List<RunStore.ErrorGroup> groups = history.errorGroups();
        List<DeadLetters> shown = groups.stream()
                .limit(MAX_GROUPS)
                .map(group -> new DeadLetters(
                        group,
                        history.list(ConsoleActions.group(group.errorCode(), group.service()), null, RUNS_IN_GROUP)
                                .items()))
                .toList();
        return pages.render(
                request, 200, "dead-letters", Map.of("groups", shown, "omitted", groups.size() - shown.size()));
    }

    private ServerResponse services(ServerRequest request) {
        Map<String, Object> model = new HashMap<>();
        model.put("services", catalogue.services().stream().map(ServiceView::of).toList());
        try {
            model.put("chart", RunsPerMinuteChart.of(history, Instant.now()));
        } catch (FailureException e) {
            // The catalogue needs no database, and is most wanted when something is down.
            model.put("noChart", e.failure().message());
        }
        return pages.render(request, 200, "services", model);
    }

    private ServerResponse editor(ServerRequest request) {
        List<ServiceView> services =
                catalogue.services().stream().map(ServiceView::of).toList();
        return pages.render(
                request,
                200,
                "editor",
                Map.of("services", services, "draft", StarterCookbook.of(catalogue.services())));
    }

    private ServerResponse changes(ServerRequest request) {
        return request.param("id").map(changes::ofRun).orElseGet(changes::ofAll);
    }

    private ServerResponse trouble(ServerRequest request, Failure failure) {
        return pages.render(
                request, failure.status(), "trouble", Map.of("status", failure.status(), "message", failure.message()));
    }
}
