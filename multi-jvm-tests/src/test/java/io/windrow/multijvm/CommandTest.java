package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands that need no running node, from the package that a user would unpack. */
class CommandTest {
  @TempDir static Path folder;
  private static Path windrow;

  @BeforeAll
  static void unpack() throws IOException {
    Path archive =
        MoreFiles.listFiles(Child.HOME.resolve("ops/target")).stream()
            .filter(file -> file.toString().endsWith(".tar.gz"))
            .findFirst()
            .orElseThrow();
    Path elsewhere = Files.createDirectory(folder.resolve("with space"));
    assertThat(
            new Child(
                    folder.resolve("tar.log"),
                    "",
                    List.of("tar", "-xzf", archive.toString(), "-C", elsewhere.toString()))
                .awaitExit())
        .isZero();
    Path top = Iterables.getOnlyElement(MoreFiles.listFiles(elsewhere));
    assertThat(List.of("conf/windrow.conf", "examples/recommendation/features.sql", "LICENSE"))
        .allMatch(file -> Files.exists(top.resolve(file)));
    windrow = top.resolve("bin/windrow");
    assertThat(run(0, "demo --keep .")).contains("agree bit for bit");
  }

  private static String run(int status, String arguments) {
    Child child =
        new Child(
            folder.resolve(UUID.randomUUID() + ".log"),
            "",
            Stream.concat(Stream.of(windrow.toString()), Splitter.on(' ').splitToStream(arguments))
                .toList());
    assertThat(child.awaitExit()).as(child.output()).isEqualTo(status);
    return child.output();
  }

  private static final String TABLES =
      " --table actions=actions.csv --table orders=orders.csv --table profiles=profiles.csv";

  @Test
  void aBackfillHasARowForEachInputRowInItsOrder() throws IOException {
    Function<Stream<String>, List<String>> keysAndTimes =
        lines -> lines.map(line -> line.replaceFirst("^([^,]*,[^,]*).*", "$1")).toList();
    assertThat(keysAndTimes.apply(run(0, "backfill features.sql" + TABLES).lines()))
        .isEqualTo(keysAndTimes.apply(Files.readAllLines(folder.resolve("actions.csv")).stream()));
    assertThat(run(1, "backfill features.sql --table actions=actions.csv"))
        .contains("give its file with --table");
    assertThat(run(2, "backfill")).contains("SCRIPT");
  }

  @Test
  void verifyNamesAJoinThatSeesTheFuture() throws IOException {
    Files.writeString(
        folder.resolve("leaky.sql"),
        Files.readString(folder.resolve("features.sql")).replace(" AND updated <= ts", ""));
    assertThat(run(1, "verify leaky.sql" + TABLES))
        .contains("city: ", "sees the future", "add AND profiles.updated <= actions.ts")
        .doesNotContain("value_100d: ");
  }

  @Test
  void anEstimateRecommendsMemoryOrDisk() {
    assertThat(
            run(
                0,
                "estimate features.sql --rows actions=900000000 --keys actions=2000000 --max-memory-mb 4000"
                    + TABLES))
        .containsPattern("actions: \\d{5}\\.\\d MB, put it on disk")
        .contains("orders: 0.0 MB, keep it in memory");
  }

  @Test
  void aScriptStopsAtItsFirstError() throws IOException {
    Files.writeString(
        folder.resolve("script.sql"), "SELECT 'a,b' AS s;\nSELECT nothing;\nSELECT 2;");
    assertThat(run(1, "sql --data-dir own --format csv -f script.sql"))
        .isEqualTo("s\n\"a,b\"\nerror: line 2:8: unknown column \"nothing\"\n");
  }
}
