package io.windrow.ops.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.compiler.SqlCompiler;
import io.windrow.formats.task.Workers;
import io.windrow.offline.backfill.Backfill;
import io.windrow.offline.backfill.Script;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.Map;
import org.junit.jupiter.api.Test;

class VerifierTest {
  private static final String ROWS =
      "INSERT INTO t VALUES (1, 10, 1, 50), (2, 20, 10, 20), (2, 20, 10, 20), (3, 30, 100, 30), (2, 20, 1000, 40);"
          + "SELECT id, sum(v) OVER (ORDER BY ts) FROM t";

  private static Report verify(String options) throws IOException {
    SqlCompiler compiler = new SqlCompiler();
    Script script =
        Script.parse(
            compiler,
            "CREATE TABLE t (id int PRIMARY KEY, ts timestamp, v int, seen timestamp)"
                + options
                + ";"
                + ROWS,
            ZoneOffset.UTC,
            Script.Given.of(Map.of()));
    return new Verifier(new Backfill(compiler, script, Workers.INLINE)).run();
  }

  @Test
  void rowsAreReplayedAsTheyBecameKnownAndARepeatIsNoRequest() throws IOException {
    Report report = verify(" OPTIONS (known_at='seen', keep_history=true)");
    assertThat(report.agrees()).as(report.text()).isTrue();
    assertThat(report.text()).contains("4 rows");
  }

  @Test
  void withoutKnownAtAReplacedRowIsNoRequestEither() throws IOException {
    assertThat(verify("").text()).contains("3 rows");
  }
}
