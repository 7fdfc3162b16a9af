package io.windrow.offline.backfill;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.windrow.compiler.SqlCompiler;
import io.windrow.core.row.RowLayout;
import io.windrow.formats.task.Workers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class ScriptTest {
  private static final String SPEND =
      "SELECT sum(amount) OVER (PARTITION BY card ORDER BY ts ROWS_RANGE 1h PRECEDING) FROM t";
  private static final String PAYMENTS =
      "card,ts,amount\na,2025-03-01 10:00:00,1.5\na,2025-03-01 10:30:00,2\n";
  @TempDir Path folder;

  private record Outcome(List<Object> values, List<String> warnings) {}

  private String file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toString();
  }

  private static Outcome run(String sql, Script.Given given) {
    SqlCompiler compiler = new SqlCompiler();
    Script script = Script.parse(compiler, sql, ZoneOffset.UTC, given);
    Backfill backfill = new Backfill(compiler, script, Workers.INLINE);
    RowLayout layout = RowLayout.of(backfill.plan().columns());
    List<Object> values = new ArrayList<>();
    backfill.run(page -> page.forEach((data, at) -> values.add(layout.get(data, at, 0))));
    return new Outcome(
        values,
        Stream.of(script.warnings(), backfill.plan().warnings(), backfill.progress().warnings())
            .flatMap(List::stream)
            .toList());
  }

  private static Outcome run(String sql, String... filesOfT) {
    return run(
        sql, Script.Given.of(filesOfT.length == 0 ? Map.of() : Map.of("t", List.of(filesOfT))));
  }

  @Test
  void rowsThatArePutIfAbsentGiveWayToEarlierOnes() throws IOException {
    String load =
        "LOAD DATA INFILE '"
            + file("a.csv", PAYMENTS)
            + "' INTO TABLE t OPTIONS (put_if_absent=true);";
    assertThat(
            run(
                "CREATE TABLE t (card string, ts timestamp, amount double); INSERT INTO t VALUES ('b', 1, 7), ('b', 1, 7);"
                    + load
                    + load
                    + "INSERT IGNORE INTO t VALUES ('b', 1, 7), ('b', 1, 8); SELECT amount FROM t"))
        .isEqualTo(new Outcome(List.of(7.0, 7.0, 1.5, 2.0, 8.0), List.of()));
  }

  @Test
  void aTableNeedsNoDeclaration() throws IOException {
    String payments = file("a.csv", PAYMENTS);
    Outcome expected = new Outcome(List.of(1.5, 3.5), List.of());
    assertThat(run(SPEND, payments)).isEqualTo(expected);
    assertThat(
            run(
                "USE shop; CREATE VIEW v AS SELECT * FROM t; DEPLOY f "
                    + SPEND.replace("FROM t", "FROM v"),
                payments))
        .isEqualTo(expected);
    assertThat(run(SPEND.replace("FROM t", "FROM '" + payments + "'"))).isEqualTo(expected);
  }

  @Test
  void theScriptThatDeploysBringsItsOwnRows() throws IOException {
    String payments = file("a.csv", PAYMENTS);
    String sql =
        "CREATE DATABASE IF NOT EXISTS d; USE d; DROP TABLE IF EXISTS t; CREATE TABLE t LIKE '"
            + payments
            + "'; DEPLOY f "
            + SPEND
            + "; LOAD DATA INFILE '"
            + payments
            + "' INTO TABLE t; INSERT INTO t VALUES ('a', '2025-03-01 10:40:00', 4); SHOW DEPLOYMENTS; SELECT * FROM t";
    assertThat(run(sql)).isEqualTo(new Outcome(List.of(1.5, 3.5, 7.5), List.of()));
    assertThat(run(sql, file("b.csv", "card,ts,amount\nb,2025-03-01,9\n")).values())
        .containsExactly(9.0);
    assertThat(run(sql.replace("a.csv", "gone.csv"), payments).values()).containsExactly(1.5, 3.5);
  }

  @Test
  void aFileThatIsLoadedInBothModesCountsOnce() throws IOException {
    String load = "LOAD DATA INFILE '" + file("a.csv", PAYMENTS) + "' INTO TABLE t;";
    String table = "CREATE TABLE t (card string, ts timestamp, amount double);";
    assertThat(
            run(
                table
                    + "SET @@execute_mode = 'offline';"
                    + load
                    + "SET @@execute_mode = 'online';"
                    + load
                    + SPEND))
        .isEqualTo(new Outcome(List.of(1.5, 3.5), List.of()));
    assertThat(run(table + load + load + SPEND).warnings())
        .singleElement()
        .asString()
        .contains("twice");
  }

  @Test
  void theOptionsOfALoadHoldForItsFile() throws IOException {
    String bare = file("a.csv", "a,1740823200,1.5\na,1741428000,2\n");
    String sql =
        "CREATE TABLE t (card string, ts timestamp, amount double); LOAD DATA INFILE '"
            + bare
            + "' INTO TABLE t OPTIONS (header = false, timestamp_unit = 's');"
            + SPEND;
    assertThat(run(sql, bare)).isEqualTo(new Outcome(List.of(1.5, 2.0), List.of()));
  }

  @Test
  void secondsUnderAnIntervalAreNamed() throws IOException {
    String seconds = file("a.csv", "card,ts,amount\na,1740823200,1.5\na,1741428000,2\n");
    assertThat(run(SPEND, seconds).warnings())
        .singleElement()
        .asString()
        .contains("epoch seconds", "timestamp_unit='ts:s'");
    assertThat(run("SELECT hour(ts) FROM t", seconds).warnings())
        .singleElement()
        .asString()
        .contains("epoch seconds");
    assertThat(
            run(
                    "SELECT (SELECT count(*) FROM t p WHERE p.card = t.card AND p.ts < t.ts AND p.ts > t.ts - 1h) FROM t",
                    seconds)
                .warnings())
        .singleElement()
        .asString()
        .contains("epoch seconds");
    Outcome right = new Outcome(List.of(1.5, 2.0), List.of());
    assertThat(
            run(
                SPEND,
                new Script.Given(
                    Map.of("t", List.of(seconds)),
                    Map.of("timestamp_unit", "ts:s"),
                    null,
                    Workers.INLINE)))
        .isEqualTo(right);
    assertThat(run(SPEND.replace("1h", "3600"), seconds)).isEqualTo(right);
    assertThat(run(SPEND.replace("BY ts", "BY ts * 1000"), seconds)).isEqualTo(right);
  }

  @Test
  void oneOfSeveralDeploymentsHasToBeNamed() throws IOException {
    Map<String, List<String>> files = Map.of("t", List.of(file("a.csv", PAYMENTS)));
    String sql = "DEPLOY f " + SPEND + "; DEPLOY g SELECT card FROM t";
    assertThatThrownBy(() -> run(sql, Script.Given.of(files)))
        .hasMessageContainingAll("f, g", "--deployment");
    assertThat(run(sql, new Script.Given(files, Map.of(), "g", Workers.INLINE)).values())
        .containsExactly("a", "a");
  }

  @Test
  void whatWouldChangeTheRowsIsRefused() {
    assertThatThrownBy(
            () -> run("CREATE TABLE t (a int); DELETE FROM t WHERE a = 1; SELECT a FROM t"))
        .hasMessageContaining("DELETE");
    assertThatThrownBy(() -> run("CREATE TABLE t (a int); SELECT a FROM t"))
        .hasMessageContaining("--table t=PATH");
  }

  @Test
  @Timeout(30)
  void aJoinThatFindsNothingCanBeCancelled() throws Exception {
    String rows =
        file(
            "a.csv",
            IntStream.range(0, 300_000)
                .mapToObj(n -> "1," + n + "\n")
                .collect(joining("", "k,n\n", "")));
    FutureTask<Outcome> join =
        new FutureTask<>(
            () -> run("SELECT b.n FROM t a LAST JOIN t b ON a.k = b.k AND a.n + b.n < 0", rows));
    Thread thread = new Thread(join);
    thread.setDaemon(true);
    thread.start();
    while (Arrays.stream(thread.getStackTrace())
        .noneMatch(frame -> frame.getMethodName().equals("match"))) {
      Thread.sleep(10);
    }
    thread.interrupt();
    assertThatThrownBy(join::get).hasMessageContaining("cancelled");
  }
}
