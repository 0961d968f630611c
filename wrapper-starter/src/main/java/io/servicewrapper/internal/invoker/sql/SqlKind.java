package io.servicewrapper.internal.invoker.sql;

import static java.util.Objects.requireNonNull;

import io.servicewrapper.internal.boot.settings.DatabaseSettings;
import io.servicewrapper.internal.failure.RunLimits;
import io.servicewrapper.internal.invoker.external.ExternalKind;
import io.servicewrapper.internal.invoker.external.ExternalSpec;
import io.servicewrapper.internal.invoker.external.JsonMapping;
import io.servicewrapper.internal.invoker.external.JsonPathParser;
import io.servicewrapper.internal.operation.OperationInvoker;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.util.ClassUtils;

/** Runs one statement on a database of {@code wrapper.datasources}, or on a {@code DataSource} bean. */
public final class SqlKind implements ExternalKind, AutoCloseable {
    private static final int DEFAULT_ROWS = 1000;

    private final Map<String, DatabaseSettings> databases;
    private final ListableBeanFactory beans;
    private final RunLimits limits;
    private @Nullable DataSourcePools pools;

    public SqlKind(Map<String, DatabaseSettings> databases, ListableBeanFactory beans, RunLimits limits) {
        this.databases = databases;
        this.beans = beans;
        this.limits = limits;
    }

    @Override
    public String type() {
        return "sql";
    }

    @Override
    public OperationInvoker invoker(ExternalSpec spec) {
        spec.keys("type", "datasource", "query", "max_rows", "mapping");
        Optional<SqlQuery> query =
                SqlQueryParser.parse(spec.required("query", "Give a statement with :named parameters."));
        if (query.isEmpty()) {
            spec.fault("query", "has a parameter with no name. Write each as :name, and the operator ? as ??.");
        } else if (query.get().writes()) {
            spec.impliesMutation();
        }
        ExternalSpec mapping = JsonMapping.section(spec);
        for (String name : new LinkedHashSet<>(query.map(SqlQuery::parameters).orElse(List.of()))) {
            if (!mapping.has("input")) {
                JsonPathParser.checkDeclared(spec, "query", ":" + name, List.of(name));
            } else if (mapping.written("input").isObject()
                    && !mapping.written("input").has(name)) {
                spec.fault("query", "\":" + name + "\" is no target of mapping.input. Add it there.");
            }
        }
        JsonMapping parameters = JsonMapping.input(mapping, "input");
        JsonMapping output = JsonMapping.output(mapping, "output");
        int maxRows = spec.number("max_rows", DEFAULT_ROWS, 1, Integer.MAX_VALUE);
        DataSource source = source(spec);
        spec.check();
        SqlInvoker sql = new SqlInvoker(requireNonNull(source), query.orElseThrow(), maxRows, limits.inputBytes());
        return (input, call) -> output.apply(sql.invoke(parameters.apply(input), call));
    }

    private @Nullable DataSource source(ExternalSpec spec) {
        Set<String> names = new TreeSet<>(databases.keySet());
        names.addAll(List.of(beans.getBeanNamesForType(DataSource.class)));
        String given = spec.text("datasource");
        String name = given == null && names.size() == 1 ? names.iterator().next() : given;
        if (name == null || !names.contains(name)) {
            spec.faultOnce(
                    "datasource",
                    (name == null ? "is missing. " : "names no database. ")
                            + (names.isEmpty() ? "Set" : "Use one of " + names + ", or set")
                            + " wrapper.datasources.<name>.url, or declare a DataSource bean.");
            return null;
        }
        DatabaseSettings settings = databases.get(name);
        if (settings == null) {
            return beans.getBean(name, DataSource.class);
        }
        if (!ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", SqlKind.class.getClassLoader())) {
            spec.fault("datasource", "needs a pool. Add com.zaxxer:HikariCP to the dependencies.");
            return null;
        }
        if (pools == null) {
            pools = new DataSourcePools();
        }
        return pools.get(name, settings);
    }

    @Override
    public void close() {
        if (pools != null) {
            pools.close();
        }
    }
}
