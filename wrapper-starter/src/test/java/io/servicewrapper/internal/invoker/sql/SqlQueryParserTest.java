package io.servicewrapper.internal.invoker.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.springframework.jdbc.core.SqlParameter;
import org.springframework.jdbc.core.namedparam.EmptySqlParameterSource;
import org.springframework.jdbc.core.namedparam.NamedParameterUtils;
import org.springframework.jdbc.core.namedparam.ParsedSql;

class SqlQueryParserTest {
    /** A piece of a query, what the driver must get for it, and its parameters. */
    record Piece(String text, String sql, List<String> names) {
        static Piece of(String text, String sql, String... names) {
            return new Piece(text, sql, List.of(names));
        }

        static Piece plain(String text) {
            return of(text, text);
        }
    }

    private static Arbitrary<String> joined(String... parts) {
        return Arbitraries.of(parts).list().ofMaxSize(12).map(list -> String.join("", list));
    }

    @Provide
    Arbitrary<String> noise() {
        return joined(
                ":", "a", "e", "1", "?", "&", "$", "$$", "'", "\"", "\\", "[", "]", "(", ")", "{", "}", "/*", "*/",
                "--", " ", "\n", "@", "|", "é", "😀");
    }

    @Provide
    Arbitrary<List<Piece>> pieces() {
        Arbitrary<String> inside = noise();
        Arbitrary<Piece> quoted = Arbitraries.oneOf(List.of(
                        inside.map(text -> "'" + text.replace("'", "''") + "'"),
                        inside.map(text -> '"' + text.replace("\"", "\"\"") + '"'),
                        inside.map(text -> "E'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"),
                        inside.map(text -> "$$" + text.replaceAll("[$\\\\]", "") + "$$"),
                        inside.map(text -> "$q_1$" + text.replace("\\", "") + "$q_1$"),
                        inside.map(text -> "/* /* */ " + text.replace("*", "") + " */"),
                        inside.map(text -> "--" + text.replace("\n", "") + "\n")))
                .map(Piece::plain);
        Arbitrary<Piece> code = Arbitraries.of(
                Piece.of(":a::int", "?::int", "a"),
                Piece.of("x[:lo:hi][:2]", "x[?:hi][:2]", "lo"),
                Piece.of("x[f(:a) : :b]", "x[f(?) : ?]", "a", "b"),
                Piece.of("x[1:array[:1][1]]", "x[1:array[?][1]]", "1"),
                Piece.of("x ?| :keys", "x ??| ?", "keys"),
                Piece.of("x @? y", "x @?? y"),
                Piece.plain("x[1:2][lo :hi][:]"),
                Piece.plain("zone[:2]"),
                Piece.of("array[[:1], [:2]]", "array[[?], [?]]", "1", "2"),
                Piece.plain("x ??&y"),
                Piece.plain("a$b$ && c&d"),
                Piece.plain("date'\\'"));
        return Arbitraries.oneOf(List.of(quoted, code)).list().ofMaxSize(8);
    }

    @Provide
    Arbitrary<String> released() {
        return joined(
                " :a ",
                "(:a.b)",
                "=:{a b}",
                ", &c ",
                " :é::text ",
                " :1,",
                " :a[0] ",
                " x[:i] ",
                " array[:a,:2] ",
                " x[1\\:2] ",
                " ?? ",
                " ??| ",
                " ':a ?''' ",
                " \":a\" ",
                " `:a` ",
                "-- :a '\n",
                "/* :a ' */",
                " a & b ",
                " f(a := :b) ",
                " $$a\\:b '\\:'$$ ",
                " :paid? ",
                " x[case when :a then :b end] ",
                " limit &n ");
    }

    @Property(seed = "18", tries = 500)
    void parametersAreFoundOnlyOutsideQuotesCommentsAndSlices(@ForAll("pieces") List<Piece> pieces) {
        SqlQuery query = SqlQueryParser.parse(pieces.stream().map(Piece::text).collect(joining(" , ")))
                .orElseThrow();

        assertThat(query.sql()).isEqualTo(pieces.stream().map(Piece::sql).collect(joining(" , ")));
        assertThat(query.parameters())
                .isEqualTo(
                        pieces.stream().flatMap(piece -> piece.names().stream()).toList());
    }

    @Property(seed = "18", tries = 500)
    void aQueryOfTheFirstReleaseKeepsItsMeaning(@ForAll("released") String text) {
        ParsedSql before = NamedParameterUtils.parseSqlStatement(text);
        SqlQuery query = SqlQueryParser.parse(text).orElseThrow();

        assertThat(query.sql()).isEqualTo(NamedParameterUtils.substituteNamedParameters(before, null));
        assertThat(query.parameters())
                .isEqualTo(NamedParameterUtils.buildSqlParameterList(before, EmptySqlParameterSource.INSTANCE).stream()
                        .map(SqlParameter::getName)
                        .toList());
    }

    @Property(seed = "18", tries = 2000)
    void anyTextIsRefusedOrGivesNamesThatItHolds(@ForAll("noise") String text) {
        assertThat(SqlQueryParser.parse(text).map(SqlQuery::parameters).orElse(List.of()))
                .allMatch(name -> !name.isEmpty() && text.contains(name));
    }

    @Example
    void aParameterWithoutAWholeNameIsRefused() {
        assertThat(List.of("id = ?", "id=?-1", "id = :{a", "id = :{}", "$$ $$ ?"))
                .allMatch(text -> SqlQueryParser.parse(text).isEmpty());
    }

    @Example
    void aLongQueryNeedsNoDeepStack() {
        String text = "select E'%1$s', $$%1$s$$, :a".formatted("x\\n''".repeat(50_000));

        assertThat(SqlQueryParser.parse(text).orElseThrow().parameters()).containsExactly("a");
    }
}
