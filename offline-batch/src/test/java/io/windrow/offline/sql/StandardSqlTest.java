package io.windrow.offline.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.serving.Rule;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.RequestPlan;
import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Generated queries in standard SQL. The backfill equals DuckDB's answer, and a request gets what a
 * backfill of the rows so far gives for its row. {@code -Dwindrow.scripts=5000} runs more of them.
 */
class StandardSqlTest {
  private static final SqlCompiler COMPILER = new SqlCompiler();
  private static final int SCRIPTS = Integer.getInteger("windrow.scripts", 300);

  private final Multiset<String> seen = TreeMultiset.create();

  @Test
  void answersAreThoseOfDuckDb() throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        java.sql.Statement duck = connection.createStatement()) {
      duck.execute("SET threads = 1");
      for (int seed = 0; seed < SCRIPTS; seed++) {
        StandardQueries generator = new StandardQueries(seed);
        String query = generator.query();
        String script =
            String.join(
                "; ",
                StandardQueries.TABLES,
                generator.rows("t"),
                generator.rows("u"),
                String.join("; ", generator.views));
        try {
          duck.execute("DROP TABLE IF EXISTS t; DROP TABLE IF EXISTS u; " + script);
          check(script, query, generator.offlineOnly, rows(duck.executeQuery(query)));
        } catch (AssertionError | RuntimeException | SQLException e) {
          throw new AssertionError("seed " + seed + ": " + generator.views + " " + query, e);
        }
      }
    }
    System.out.println("Standard queries: " + seen);
    assertThat(seen.count("served without a warning")).isGreaterThan(SCRIPTS / 6);
    assertThat(seen)
        .contains(
            "refused",
            Rule.SHARE_WINDOWS.toString(),
            Rule.REQUEST_ROW_ENDS_THE_FRAME.toString(),
            Rule.JOIN_BACK_ON_ID.toString());
  }

  private void check(String script, String sql, boolean offlineOnly, List<List<Object>> expected) {
    Engine engine = new Engine(COMPILER);
    COMPILER.parse(script).forEach(statement -> engine.define(statement.statement()));
    Query query = ((Statement.Select) COMPILER.parse(sql).get(0).statement()).query();
    BatchPlan batch = engine.plan(query, SqlCompiler.Tables.OFFLINE);
    List<List<Object>> backfill = engine.backfill(batch);
    assertThat(comparable(backfill))
        .as("the backfill")
        .containsExactlyInAnyOrderElementsOf(comparable(expected));
    if (offlineOnly) {
      assertThatThrownBy(() -> engine.deploy(query)).hasMessageContaining("cannot be served");
      seen.add("refused");
      return;
    }
    RequestPlan plan = engine.deploy(query);
    seen.addAll(plan.rules());
    List<byte[]> stored = engine.rows(plan.requestTable());
    List<byte[]> requests = List.copyOf(stored);
    stored.clear();
    List<List<Object>> served = new ArrayList<>();
    for (byte[] request : requests) {
      List<List<Object>> answer = engine.request(plan, request);
      served.addAll(answer);
      stored.add(request);
      Object id = plan.requestTable().layout().get(request, 0, 0);
      if (stored.size() % 4 == 0) {
        assertThat(answer)
            .as("the request for id %s", id)
            .isEqualTo(
                engine.backfill(batch).stream().filter(row -> row.get(0).equals(id)).toList());
      }
    }
    // Rows of one time do not arrive in the order of a second ORDER BY item here.
    if (plan.warnings().stream().allMatch(warning -> warning.contains("joined back on id,"))
        && !sql.matches(".*WINDOW w AS \\(.*ORDER BY [^)]*,.*")) {
      assertThat(served).as("the requests").isEqualTo(backfill);
      seen.add("served without a warning");
    }
  }

  private static List<List<Object>> rows(ResultSet result) throws SQLException {
    List<List<Object>> rows = new ArrayList<>();
    while (result.next()) {
      List<Object> row = new ArrayList<>();
      for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
        Object value = result.getObject(column);
        row.add(
            value instanceof Timestamp time
                ? (Object) time.toLocalDateTime().toInstant(ZoneOffset.UTC).toEpochMilli()
                : value);
      }
      rows.add(row);
    }
    return rows;
  }

  /** Numbers count to 13 digits, whatever their types. */
  private static List<List<Object>> comparable(List<List<Object>> rows) {
    return rows.stream()
        .map(
            row ->
                row.stream()
                    .map(
                        value ->
                            value instanceof Number number
                                ? new BigDecimal(number.toString())
                                    .round(new MathContext(13))
                                    .stripTrailingZeros()
                                : value)
                    .toList())
        .toList();
  }
}
