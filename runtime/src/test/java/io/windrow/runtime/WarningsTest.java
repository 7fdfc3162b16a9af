package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.windrow.compiler.bound.Expr;
import io.windrow.core.error.Warnings;
import io.windrow.core.type.ScalarType;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How warnings travel, and what strict mode keeps from happening. */
class WarningsTest extends SharedNode {
  private static final String LEAKY = "SELECT p.v FROM t LAST JOIN p ORDER BY p.ts ON t.k = p.k";

  @BeforeEach
  void define() {
    db.reset();
    db.sql(
        "CREATE TABLE t (k string, ts timestamp, v int); CREATE TABLE p (k string, ts timestamp, v int); INSERT INTO t VALUES ('a', '2025-03-01 09:00:00', 9), ('b', '2025-03-01 23:00:00', 1000)");
  }

  private static List<String> notes(String sql) {
    return db.node.execute(db.session, sql).notes();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DEPLOY f ?",
        "EXPLAIN ?",
        "EXPLAIN DEPLOY f ?",
        "? CONFIG (execute_mode = 'offline')",
        "? CONFIG (values = ('a', 1, 1))",
        "DEPLOY f ?; SELECT 1"
      })
  void oneAnalysisSpeaksOnEveryWay(String statement) {
    String sql = statement.replace("?", LEAKY);
    assertThatThrownBy(() -> db.sql("SET @@strict = true; " + sql))
        .hasMessageContainingAll("sees the future", "strict mode");
    assertThat(db.node.catalog().deployments()).isEmpty();
    assertThat(db.node.catalog().table("d", "p").indexes()).hasSize(1);
    assertThat(notes("SET @@strict = false; " + sql))
        .singleElement()
        .asString()
        .startsWith("warning: line 1:")
        .contains("sees the future");
  }

  @Test
  void aPreviewSaysNothingOfServing() {
    assertThat(notes(LEAKY)).isEmpty();
  }

  @Test
  void strictModeStopsAStatementBeforeItActs() {
    db.sql("SET @@strict = true");
    assertThatThrownBy(() -> db.sql("INSERT INTO t VALUES ('c', timestamp('soon'), 1)"))
        .hasMessageContaining("'soon' is no timestamp");
    assertThatThrownBy(() -> db.sql("CREATE TABLE u (k string, INDEX (KEY=k, TTL=1d))"))
        .hasMessageContaining("without TS");
    db.sql("CREATE TABLE u (k string, ts timestamp, INDEX (KEY=k, TS=ts, TTL=1d))");
    assertThatThrownBy(() -> db.sql("CREATE INDEX i ON u (ts)"))
        .hasMessageContaining("has a TTL, and this index has none");
    assertThat(db.number("SELECT count(*) FROM t")).isEqualTo(2);
    assertThat(db.node.catalog().table("d", "u").indexes()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"k\" != 'a'",
        "v < '1e9'",
        "k > 5",
        "ts > 2025-03-01",
        "k = 'c' OR 'd'",
        "ts < '03/01/2025'"
      })
  void aDoubtfulDeleteIsRefusedInBothModes(String condition) {
    assertThatThrownBy(() -> db.sql("DELETE FROM t WHERE " + condition))
        .hasMessageContaining("Nothing was deleted");
    assertThatThrownBy(() -> db.offline("DELETE FROM t WHERE " + condition))
        .hasMessageContaining("Nothing was deleted");
    assertThat(db.number("SELECT count(*) FROM t")).isEqualTo(2);
  }

  @Test
  void aDeleteReadsTextAsATimeAndSoDoesAParameter() {
    db.node.execute(
        db.session,
        "DELETE FROM t WHERE ts < ?",
        List.of(new Expr.Constant("2025-03-01T10:00:00", ScalarType.STRING)));
    assertThat(db.sql("SELECT k FROM t")).containsExactly(List.of("b"));
  }

  @Test
  void aWarningExplainsTheErrorThatFollowsFromIt() {
    assertThatThrownBy(() -> db.sql("SELECT p.v FROM t ASOF LEFT JOIN p ON t.k = p.k"))
        .hasMessageContainingAll("no table \"t\"", "ASOF is no kind of join");
  }

  @Test
  void aDeploymentKeepsItsQuotesAndItsWarnings() {
    db.sql("CREATE TABLE aged (k string, j string, ts timestamp, INDEX (KEY=k, TS=ts, TTL=1d))");
    List<String> warnings =
        notes("DEPLOY g SELECT count(*) OVER (PARTITION BY j ORDER BY ts) FROM aged");
    db.sql("SET @@ansi_quotes = true; DEPLOY f SELECT \"k\" AS \"a \"\"b`\", 'k' FROM \"t\"");
    db.restart();
    assertThat(db.sql("CALL f('x', 1, 1)")).containsExactly(List.of("x", "k"));
    assertThat(db.node.deployment("d", "f", null).plan().columns().get(0).name())
        .isEqualTo("a \"b`");
    assertThat(Warnings.notes(db.node.deployment("d", "g", null).plan().warnings()))
        .hasSize(1)
        .isEqualTo(warnings);
  }

  @Test
  void aTimeBesideANumberGetsAFixForEachUnit() {
    assertThat(notes("SELECT k FROM t WHERE v < '2025-03-02'").toString())
        .contains("unix_timestamp(", "if the number is seconds");
  }

  @Test
  void theIndexesOfALibsvmFileRise() throws IOException {
    db.sql("SELECT 1, discrete(1), continuous(2), continuous(3) INTO OUTFILE 'a.libsvm'");
    assertThat(Files.readString(folder.resolve("a.libsvm"))).matches("1 1:2 2:3 \\d{5,}:1\n");
  }
}
