package io.windrow.compiler;

import static io.windrow.compiler.TestCatalog.environment;
import static io.windrow.compiler.TestCatalog.query;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.error.WindrowException;
import io.windrow.execution.explain.BatchOutline;
import io.windrow.execution.explain.RequestOutline;
import io.windrow.execution.plan.RequestPlan;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SqlCompilerTest {

  private static final List<String> SEEDS =
      List.of(
          "SELECT k , sum ( v ) OVER w , avg_cate_where ( v , n > 1 , k ) OVER w , lag ( n , 2 ) OVER w FROM t WINDOW w AS ( UNION u PARTITION BY k ORDER BY ts ROWS_RANGE BETWEEN 3s OPEN PRECEDING AND CURRENT ROW MAXSIZE 5 EXCLUDE CURRENT_TIME )",
          "SELECT t . k , x . v * - 2.5 , CASE WHEN x . n IN ( 1 , NULL ) THEN 'a' ELSE substr ( t . k , 1 , 2 ) END FROM t LAST JOIN ( SELECT * FROM u WHERE v IS NOT NULL ) AS x ORDER BY x . ts ON t . k = x . k AND x . ts <= t . ts",
          "WITH a AS ( SELECT k , count ( * ) AS c FROM t GROUP BY k HAVING max ( n ) > 1 ) SELECT DISTINCT c , k LIKE '%a' FROM a UNION ALL SELECT n , true FROM u ORDER BY 1 DESC LIMIT 3",
          "SELECT CAST ( ts AS date ) , [ n , 2 ] [ 0 ] , map ( k , v ) [ 'x' ] , n BETWEEN 1 AND 2 , n DIV 0 , count_where ( v , v < at ( v , 0 ) ) OVER ( PARTITION BY n % 2 ORDER BY ts ROWS 3 PRECEDING ) FROM d . t WHERE NOT k RLIKE 'a+'");

  private final SqlCompiler compiler = new SqlCompiler();

  private Environment small() {
    return environment(
        "CREATE TABLE t (k string, ts timestamp, v double, n int); CREATE TABLE u (k string, ts timestamp, v double, n int)");
  }

  @Test
  void mutatedSqlGivesAPlanOrAnErrorWithAPosition() {
    List<String> words =
        Splitter.on(' ')
            .splitToList(
                String.join(" ", SEEDS)
                    + " ? ; ' \" ` /* \\ 99999999999999999999 9223372036854775807 1e999 0x 106751991168d UNBOUNDED FOLLOWING LEFT \u0000 median top libsvm discrete date 0");
    Environment environment = small();
    Random random = new Random(11);
    int planned = 0;
    int served = 0;
    for (int round = 0; round < 20_000; round++) {
      List<String> tokens =
          new ArrayList<>(Splitter.on(' ').splitToList(SEEDS.get(round % SEEDS.size())));
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        int at = random.nextInt(tokens.size());
        String word = words.get(random.nextInt(words.size()));
        tokens.set(
            at, List.of("", word, word, word, tokens.get(at) + " " + word).get(random.nextInt(5)));
      }
      String sql = String.join(" ", tokens);
      try {
        for (ParsedStatement parsed : compiler.parse(sql)) {
          if (parsed.statement() instanceof Statement.Select select) {
            assertThat(
                    BatchOutline.of(
                            compiler.batch(select.query(), environment, SqlCompiler.Tables.ONLINE))
                        .lines())
                .isNotEmpty();
            planned++;
            assertThat(RequestOutline.of(compiler.request(select.query(), environment)).lines())
                .isNotEmpty();
            served++;
          }
        }
      } catch (WindrowException e) {
        assertThat(e.position()).as("%s gave %s", sql, e).isNotNull();
      } catch (RuntimeException | LinkageError e) {
        throw new AssertionError(sql, e);
      }
    }
    assertThat(planned).isGreaterThan(200);
    assertThat(served).isGreaterThan(100);
  }

  @Test
  void anErrorHasItsPlaceAndASuggestion() {
    assertThatThrownBy(
            () ->
                compiler.request(query("SELECT k,\n  sum(v) OVER (ORDER BY tss) FROM t"), small()))
        .hasMessage("line 2:25: unknown column \"tss\"; did you mean \"ts\"?");
  }

  @Test
  void nestingHasALimitAndNeverOverflowsTheStack() {
    assertThat(
            compiler
                .request(
                    query("SELECT " + "abs(".repeat(900) + "v" + ")".repeat(900) + " FROM t"),
                    small())
                .columns())
        .hasSize(1);
    for (String deep :
        List.of(
            "(".repeat(50_000) + "v" + ")".repeat(50_000),
            "v" + "+1".repeat(50_000),
            "NOT ".repeat(50_000) + "true")) {
      assertThatThrownBy(() -> compiler.request(query("SELECT " + deep + " FROM t"), small()))
          .hasMessageContaining("over the limit of 1000");
    }
  }

  @Test
  void scriptsShareClassesAndDroppedPlansUnload() {
    RequestPlan first = compiler.request(query(SEEDS.get(0)), small());
    RequestPlan second = compiler.request(query(SEEDS.get(0).replace("3s", "9s")), small());
    assertThat(first.classes().generated()).isPositive();
    assertThat(second.classes().generated()).isZero();
    WeakReference<Class<?>> generated = new WeakReference<>(first.output().values().getClass());
    first = null;
    second = null;
    for (int tries = 0; tries < 20 && generated.get() != null; tries++) {
      System.gc();
    }
    assertThat(generated.get()).isNull();
  }

  private static String list(int count, IntFunction<String> item) {
    return IntStream.range(0, count).mapToObj(item).collect(joining(", "));
  }

  private RequestPlan compilesForHotSpot(Query query, Environment environment) {
    RequestPlan plan = compiler.request(query, environment);
    assertThat(plan.classes().largestMethodBytes()).isBetween(500, 8_000);
    assertThat(
            compiler
                .batch(query, environment, SqlCompiler.Tables.OFFLINE)
                .classes()
                .largestMethodBytes())
        .isBetween(500, 8_000);
    return plan;
  }

  @Test
  void thePapersWidestScriptCompiles() {
    Environment wide =
        environment(
            "CREATE TABLE t (k int, ts timestamp, " + list(1_000, i -> "c" + i + " double") + ")");
    List<String> functions = List.of("sum", "max", "avg");
    Query query =
        query(
            "SELECT "
                + list(2_100, i -> functions.get(i / 1_000) + "(c" + i % 1_000 + ") OVER w")
                + " FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 100 PRECEDING)");
    assertThat(compilesForHotSpot(query, wide).columns()).hasSize(2_100);
  }

  @Test
  void aProductionScriptOfTenJoinedSubqueriesIsOneRoundOfMessages() {
    Environment ten =
        environment(
            IntStream.range(0, 10)
                .mapToObj(
                    i ->
                        "CREATE TABLE t"
                            + i
                            + " (id string, k string, ts timestamp, "
                            + list(65, c -> "amount_" + c + " double")
                            + ")")
                .collect(joining(";")));
    IntFunction<String> part =
        i ->
            "(SELECT id AS id"
                + i
                + ", "
                + list(
                    65,
                    c ->
                        "CASE WHEN !isnull(at(amount_"
                            + c
                            + ", 0)) OVER w THEN count_where(amount_"
                            + c
                            + ", amount_"
                            + c
                            + " > "
                            + i
                            + ") OVER w ELSE NULL END AS window_feature_"
                            + i
                            + "_"
                            + c)
                + " FROM t0 WINDOW w AS ("
                + (i == 0 ? "" : "UNION t" + i)
                + " PARTITION BY k ORDER BY ts ROWS_RANGE BETWEEN 64d OPEN PRECEDING AND 0s PRECEDING MAXSIZE 200)) AS o"
                + i;
    String sql =
        "SELECT * FROM "
            + part.apply(0)
            + IntStream.range(1, 10)
                .mapToObj(i -> " LAST JOIN " + part.apply(i) + " ON id0 = id" + i)
                .collect(joining());
    assertThat(sql.length()).isGreaterThan(85_000);
    RequestPlan plan = compilesForHotSpot(query(sql), ten);
    assertThat(plan.columns()).hasSize(660);
    assertThat(plan.flow().stages().stream().filter(stage -> !stage.keyed().isEmpty())).hasSize(1);
  }
}
