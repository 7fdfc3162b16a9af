package io.windrow.offline.sql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import java.sql.Array;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * Functions with DuckDB's names give DuckDB's answers, on seeded rows with NULLs, ties and edge
 * cases. A case is an expression, or ours and theirs with {@code <=>} between where the spelling
 * differs.
 */
class FunctionsAgainstDuckDbTest {
  private static final SqlCompiler COMPILER = new SqlCompiler();
  private static final Engine ENGINE = new Engine(COMPILER);
  private static final int ROWS = 400;
  private static Connection duck;

  private static final String AGGREGATES =
      """
      quantile_cont(x, 0.3)
      quantile_cont(i, 0.5)
      quantile_cont(x, 1)
      quantile_cont(x, [0.1, 0.95])
      quantile_disc(x, 0.55)
      quantile_disc(i, 0.25)
      quantile_disc(s, 0.5)
      quantile_disc(ts, 0.9)
      quantile_disc(d, 0)
      quantile(i, [0.2, 1.0])
      corr(x, i)
      covar_pop(x, i)
      covar_samp(x, i)
      regr_slope(x, i)
      regr_intercept(x, i)
      regr_r2(x, i)
      regr_r2(i, n)
      regr_count(x, i)
      skewness(i)
      skewness(x)
      kurtosis(i)
      kurtosis(x)
      arg_min(s, i)
      min_by(x, s)
      arg_max(ts, i)
      max_by(b, x)
      bool_and(b)
      bool_or(b)
      count_if(b) <=> count(CASE WHEN b THEN 1 END)
      sum(b)
      avg(b) <=> avg(b::int)
      mean(x)
      first(s)
      last(i)
      any_value(d)
      list(i)
      array_agg(s)
      string_agg(s)
      string_agg(i, ' - ')
      approx_count_distinct(s) <=> count(DISTINCT s)
      approx_count_distinct(x) <=> count(DISTINCT x)
      approx_count_distinct(b) <=> count(DISTINCT b)
      """;

  private static final String SCALARS =
      """
      epoch(ts)
      epoch(d)
      epoch_ms(ts)
      epoch_ms(d)
      epoch_ms(id * 1234567)
      to_timestamp(x * 1000)
      to_timestamp(i)
      make_date(2000 + i, 2, 28 + n % 1)
      quarter(ts)
      isodow(d)
      datediff('day', ts, d)
      date_part(if(b, 'epoch', 'Year'), ts)
      strftime(ts, '%a %A %b %B %c %d %f %g %G %h %H %I %j %m %M %p %S %T %u %U %V %w %W %x %X %y %Y %z %%')
      strftime(d, '%-d/%-m/%-y %-j')
      strftime(ts, 'at %-H %-I %-M %-S.')
      time_bucket(25200000, ts) <=> time_bucket(INTERVAL 7 HOUR, ts)
      time_bucket(604800000, ts) <=> time_bucket(INTERVAL 7 DAY, ts)
      time_bucket(604800000, d) <=> time_bucket(INTERVAL 7 DAY, d)
      greatest(i, n, x)
      greatest(s, p)
      greatest(ts, d)
      least(i, n, x)
      least(s, p)
      least(i)
      length(s)
      len(string_split(s, p))
      trim(s)
      ltrim(s)
      rtrim(s)
      trim(s, p)
      ltrim(s, p)
      rtrim(s, p)
      left(s, i)
      right(s, i)
      lpad(s, i * 2, 'x😀')
      rpad(s, i * 2, 'x😀')
      strpos(s, p)
      starts_with(s, p)
      ends_with(s, p)
      contains(s, p)
      contains([i, 1], n)
      split_part(s, p, i)
      string_split(s, p)
      md5(s)
      log1p(abs(x)) <=> ln(1 + abs(x))
      expm1(x) <=> exp(x) - 1
      sign(x)
      sign(i)
      cbrt(x)
      pi()
      isnan(exp(x * 1000) * i)
      isinf(exp(x * 1000) * i)
      isfinite(exp(x * 1000) * i)
      trunc(x)
      trunc(i)
      regexp_matches(s, p)
      regexp_matches(s, '^A.', 'i')
      regexp_matches(s, 'a.b')
      regexp_matches(s, 'a.b', 's')
      regexp_matches(s, '^b', 'm')
      regexp_matches(s, '.', 'l')
      regexp_extract(s, '[a-z]+')
      regexp_extract(s, '(x)?(b.)', 1)
      regexp_extract(s, '(x)?(B.)', 2, 'i')
      regexp_extract(s, 'b', 3)
      regexp_replace(s, p, '$')
      regexp_replace(s, p, '-', 'g')
      regexp_replace(s, 'a*', '-', 'g')
      regexp_replace(s, '^.', '', 'g')
      regexp_replace(s, '(a)(,)?', '<\\\\2\\\\0\\\\\\\\>', 'g') <=> regexp_replace(s, '(a)(,)?', '<\\2\\0\\\\>', 'g')
      list_dot_product([id, coalesce(i, 0)], [coalesce(x, 1), 2])
      list_inner_product([id, 3], [4, id])
      list_cosine_similarity([coalesce(n, 0), coalesce(i, 0)], [coalesce(x, 1), 2])
      """;

  private static final List<String> PARTS =
      List.of(
          "millennium",
          "century",
          "decade",
          "year",
          "isoyear",
          "quarter",
          "month",
          "week",
          "yearweek",
          "day",
          "dow",
          "isodow",
          "doy",
          "hour",
          "minute",
          "second",
          "milliseconds",
          "microseconds",
          "epoch");

  @BeforeAll
  static void fill() throws SQLException {
    duck = DriverManager.getConnection("jdbc:duckdb:");
    Random random = new Random(11);
    String rows = IntStream.range(0, ROWS).mapToObj(id -> row(id, random)).collect(joining(", "));
    String script =
        "CREATE TABLE t (id bigint, k int, i int, n int, x double, b bool, s string, p string, ts timestamp, d date); INSERT INTO t VALUES "
            + rows;
    COMPILER.parse(script).forEach(parsed -> ENGINE.define(parsed.statement()));
    try (java.sql.Statement statement = duck.createStatement()) {
      // With one thread, rows reach an aggregate in the order of the table.
      statement.execute("SET threads = 1; " + script);
    }
  }

  @AfterAll
  static void close() throws SQLException {
    duck.close();
  }

  /** Keys have from one row to dozens. */
  private static String row(int id, Random random) {
    LocalDateTime time =
        LocalDateTime.of(1965 + random.nextInt(70), 1, 1, 0, 0)
            .plusDays(random.nextBoolean() ? random.nextInt(8) - 4 : random.nextInt(365))
            .plusNanos(random.nextInt(4) == 0 ? 0 : random.nextInt(86_400_000) * 1_000_000L);
    return Stream.of(
            id,
            random.nextInt(1 + random.nextInt(60)),
            orNull(random, random.nextInt(9) - 4),
            orNull(random, random.nextInt(2)),
            orNull(random, (random.nextInt(81) - 40) / 8.0),
            orNull(random, random.nextBoolean()),
            orNull(
                random,
                text(
                    random,
                    "",
                    " ",
                    "a",
                    "abab",
                    "a,b,,c",
                    "  Ab. \t ",
                    "é😀b😀",
                    "a\nb",
                    ",a,",
                    "\u00a0b")),
            orNull(random, text(random, "", "a", ",", "ab", "😀", " ")),
            orNull(
                random,
                "'" + time.format(DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS")) + "'"),
            orNull(
                random,
                "'"
                    + time.toLocalDate()
                        .plusDays(random.nextInt(random.nextBoolean() ? 20 : 4_000) - 10)
                    + "'"))
        .map(String::valueOf)
        .collect(joining(", ", "(", ")"));
  }

  private static Object orNull(Random random, Object value) {
    return random.nextInt(6) == 0 ? "NULL" : value;
  }

  private static String text(Random random, String... choices) {
    return "'" + choices[random.nextInt(choices.length)] + "'";
  }

  @TestFactory
  Stream<DynamicTest> scalars() {
    Stream<String> ofParts =
        PARTS.stream()
            .flatMap(
                part ->
                    Stream.of(
                            "date_part('%s', ts)",
                            "date_part('%s', d)", "date_trunc('%s', ts)", "date_diff('%s', ts, d)")
                        .map(call -> call.replace("%s", part)));
    return cases(Stream.concat(SCALARS.lines(), ofParts), "SELECT ? FROM t ORDER BY id");
  }

  @TestFactory
  Stream<DynamicTest> groups() {
    return cases(AGGREGATES.lines(), "SELECT ? FROM t GROUP BY k ORDER BY k");
  }

  /** Which of equally frequent values DuckDB picks is left to its hash table. */
  @Test
  void mode() throws SQLException {
    String withoutTies = "SELECT mode(s) FROM t";
    compare(withoutTies, withoutTies);
    compare(
        "SELECT mode(i) FROM t GROUP BY k ORDER BY k",
        "SELECT first(i ORDER BY times DESC, since) FROM (SELECT k, i, count(i) times, min(id) since FROM t GROUP BY k, i) GROUP BY k ORDER BY k");
  }

  @TestFactory
  Stream<DynamicTest> noRows() {
    return cases(AGGREGATES.lines(), "SELECT ? FROM t WHERE id < 0");
  }

  @TestFactory
  Stream<DynamicTest> windows() {
    return Stream.of(
            "5 PRECEDING AND CURRENT ROW",
            "UNBOUNDED PRECEDING AND CURRENT ROW",
            "7 PRECEDING AND 2 PRECEDING")
        .flatMap(
            frame ->
                cases(
                    Stream.concat(
                        AGGREGATES.lines(), Stream.of("nth_value(s, 3)", "nth_value(i, 0)")),
                    "SELECT ? OVER (PARTITION BY k ORDER BY id ROWS BETWEEN "
                        + frame
                        + ") FROM t ORDER BY id"));
  }

  private static Stream<DynamicTest> cases(Stream<String> expressions, String query) {
    return expressions.map(
        expression -> {
          List<String> spellings = Splitter.on(" <=> ").splitToList(expression);
          String ours = query.replace("?", spellings.get(0));
          return DynamicTest.dynamicTest(
              ours, () -> compare(ours, query.replace("?", Iterables.getLast(spellings))));
        });
  }

  private static void compare(String ours, String theirs) throws SQLException {
    Query query = ((Statement.Select) COMPILER.parse(ours).get(0).statement()).query();
    List<List<Object>> rows = ENGINE.backfill(ENGINE.plan(query, SqlCompiler.Tables.OFFLINE));
    List<Object> expected = new ArrayList<>();
    try (java.sql.Statement statement = duck.createStatement();
        ResultSet result = statement.executeQuery(theirs)) {
      boolean isTimestamp = result.getMetaData().getColumnTypeName(1).equals("TIMESTAMP");
      while (result.next()) {
        expected.add(
            carried(isTimestamp ? result.getObject(1, LocalDateTime.class) : result.getObject(1)));
      }
    }
    assertThat(rows).as(ours).hasSameSizeAs(expected);
    for (int row = 0; row < rows.size(); row++) {
      if (!same(rows.get(row).get(0), expected.get(row))) {
        fail(
            "%s: row %d is %s, and in DuckDB %s",
            ours, row, rows.get(row).get(0), expected.get(row));
      }
    }
  }

  /** A value of DuckDB's as Windrow carries it. */
  private static Object carried(Object value) throws SQLException {
    if (value instanceof LocalDateTime time) {
      return time.toInstant(ZoneOffset.UTC).toEpochMilli();
    }
    if (value instanceof OffsetDateTime time) {
      return time.toInstant().toEpochMilli();
    }
    if (value instanceof LocalDate date) {
      return date.toEpochDay();
    }
    return value instanceof Array array ? Arrays.asList((Object[]) array.getArray()) : value;
  }

  /** DuckDB rounds at every step, so floating values may differ in their last digits. */
  private static boolean same(Object ours, Object theirs) {
    if (ours instanceof List<?> a && theirs instanceof List<?> b) {
      return a.size() == b.size()
          && IntStream.range(0, a.size()).allMatch(i -> same(a.get(i), b.get(i)));
    }
    if (ours instanceof Double a && theirs instanceof Number b) {
      return a.equals(b.doubleValue())
          || Math.abs(a - b.doubleValue()) <= 1e-9 + 1e-14 * Math.abs(a);
    }
    return (ours instanceof Number a && theirs instanceof Number b && !(b instanceof Double))
        ? a.longValue() == b.longValue()
        : Objects.equals(ours, theirs);
  }
}
