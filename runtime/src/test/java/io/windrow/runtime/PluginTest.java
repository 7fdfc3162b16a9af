package io.windrow.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PluginTest {
  private static final Path EXAMPLE = Path.of("../examples/functions");

  @TempDir Path folder;

  private Path buildJar() throws IOException {
    Path more =
        Files.writeString(
            folder.resolve("Total.java"),
            """
        @io.windrow.api.function.SqlFunction(names = "total", description = "")
        public class Total {
          private long sum;
          public void add(long a, int b) { sum += a / b; }
          public void remove(long a, int b) { sum -= a / b; }
          public long result() { return sum; }
        }
        """);
    Path jar = Files.createDirectories(folder.resolve("plugins")).resolve("trips.jar");
    String classes = folder.resolve("classes").toString();
    assertThat(
            java.util.spi.ToolProvider.findFirst("javac")
                .orElseThrow()
                .run(
                    System.out,
                    System.err,
                    "-proc:none",
                    "-d",
                    classes,
                    EXAMPLE + "/src/Geo.java",
                    EXAMPLE + "/src/LongestGap.java",
                    more.toString()))
        .isZero();
    assertThat(
            java.util.spi.ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(System.out, System.err, "cf", jar.toString(), "-C", classes, "."))
        .isZero();
    return jar;
  }

  @Test
  void usersFunctionsWorkInEveryModeAndComeOnlyFromThePluginFolder() throws IOException {
    Path jar = buildJar();
    Files.copy(jar, folder.resolve("outside.jar"));
    Files.copy(EXAMPLE.resolve("trips.csv"), folder.resolve("trips.csv"));
    String script = Files.readString(EXAMPLE.resolve("trips.sql"));
    String query = script.substring(script.indexOf("SELECT"));
    try (TestNode db =
        new TestNode(
            folder,
            "windrow { plugin-dir = \""
                + jar.getParent()
                + "\", pre-aggregation { long-frame-rows = 2, bucket-rows = 2 } }")) {
      db.sql(
          script
              + "DEPLOY f "
              + query
              + "LOAD DATA INFILE 'trips.csv' INTO TABLE trips; CREATE AGGREGATE FUNCTION total OPTIONS (file='trips.jar', class='Total')");
      assertThat(db.offline("LOAD DATA INFILE 'trips.csv' INTO TABLE trips;" + query))
          .containsExactly(
              Arrays.asList("a", 111.2, null),
              List.of("a", 166.8, 10_800_000L),
              List.of("a", 166.8, 10_800_000L),
              Arrays.asList("b", 111.2, null));
      db.restart();
      TestNode.eventually(
          () -> {
            assertThat(db.sql("CALL f('a', '2025-01-01 16:00:00', 0, 0, 0, NULL)"))
                .containsExactly(List.of("a", 166.8, 14_400_000L));
            return db.metric("windrow.buckets.merged.rows") + db.metric("windrow.slid.frames") > 0;
          });
      assertThat(
              db.sql("SELECT total(int(lat1), 2) OVER (ORDER BY ts ROWS 1 PRECEDING) FROM trips"))
          .containsExactly(List.of(24L), List.of(48L), List.of(48L), List.of(24L));

      Map.of(
              "SELECT total(1, 0) FROM trips",
              "function \"total\" failed: java.lang.ArithmeticException",
              "SELECT total(driver, 1) FROM trips",
              "it takes [bigint, int]",
              "DROP FUNCTION longest_gap",
              "is used by deployment \"d.f\"",
              "DEPLOY g SELECT count(*) OVER (PARTITION BY haversine_km(lat1, 0, 0, 0)) FROM trips",
              "built-in functions only",
              "CREATE FUNCTION other OPTIONS (file='../outside.jar', class='Geo')",
              "the plugin folder has no file",
              "CREATE FUNCTION exit OPTIONS (file='trips.jar', class='java.lang.System')",
              "not a public class of that jar",
              "CREATE FUNCTION other OPTIONS (file='trips.jar', class='Geo')",
              "[haversine_km]",
              "SELECT 1 INTO OUTFILE 'plugins/x.jar'",
              "the node's own store")
          .forEach(
              (sql, cause) ->
                  assertThatThrownBy(() -> db.sql(sql), sql).hasMessageContaining(cause));

      Files.write(jar, new byte[1], StandardOpenOption.APPEND);
      db.restart();
      assertThatThrownBy(() -> db.sql("CALL f('a', 0, 0, 0, 0, 0)"))
          .hasMessageContaining("trips.jar has changed");
      assertThat(db.sql("DROP DEPLOYMENT f; DROP FUNCTION longest_gap; SHOW FUNCTIONS"))
          .containsExactlyInAnyOrder(
              List.of("haversine_km", "scalar", "Geo in trips.jar"),
              List.of("total", "aggregate", "Total in trips.jar"));
    }
  }
}
