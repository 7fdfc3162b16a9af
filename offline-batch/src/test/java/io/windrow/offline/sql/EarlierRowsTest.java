package io.windrow.offline.sql;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Table;
import io.windrow.execution.plan.RequestPlan;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A join to the request table's earlier rows reads only what it needs. */
class EarlierRowsTest {
  private static final SqlCompiler COMPILER = new SqlCompiler();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      t                                                                                   | 4999 | 0
      (SELECT k, ts, sum(v) OVER (PARTITION BY k ORDER BY ts ROWS 1 PRECEDING) AS v FROM t) | 9997 | 1
      """)
  void ofAHeavyKey(String earlier, long value, long fetched) {
    Engine engine = new Engine(COMPILER);
    engine.define(
        COMPILER.parse("CREATE TABLE t (k string, ts timestamp, v bigint)").get(0).statement());
    Table table = engine.table("t");
    LongStream.range(0, 5_000)
        .forEach(row -> engine.rows(table).add(table.layout().encode(List.of("a", row, row))));
    RequestPlan plan =
        engine.deploy(
            ((Statement.Select)
                    COMPILER
                        .parse(
                            "SELECT b.v FROM t LAST JOIN "
                                + earlier
                                + " b ORDER BY b.ts ON t.k = b.k AND b.ts < t.ts")
                        .get(0)
                        .statement())
                .query());
    assertThat(engine.request(plan, table.layout().encode(List.of("a", 9_000L, 0L))))
        .containsExactly(List.of(value));
    assertThat(engine.fetched).isEqualTo(fetched);
  }
}
