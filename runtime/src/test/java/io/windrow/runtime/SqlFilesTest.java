package io.windrow.runtime;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import com.google.common.io.MoreFiles;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ValueText;
import io.windrow.runtime.statement.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Runs the scripts in {@code sql/}. A block is a statement, and after {@code ----} its rows or
 * {@code error: } and a part of its message. A block that starts with {@code -- all modes} is a
 * query that is also backfilled, and deployed and asked for each row of table {@code t} before that
 * row is stored.
 */
class SqlFilesTest extends SharedNode {

  @TestFactory
  Stream<DynamicTest> scripts() throws IOException {
    return MoreFiles.listFiles(Path.of("src/test/sql")).stream()
        .sorted()
        .map(
            file ->
                DynamicTest.dynamicTest(
                    file.getFileName().toString(),
                    () -> {
                      db.reset();
                      org.junit.jupiter.api.Assertions.assertAll(
                          Splitter.on("\n\n")
                              .trimResults()
                              .splitToStream(Files.readString(file))
                              .map(block -> () -> run(block)));
                    }));
  }

  private static void run(String block) {
    List<String> parts = Splitter.on("\n----").trimResults().splitToList(block);
    String sql = parts.get(0);
    String expected = parts.size() > 1 ? parts.get(1) : "";
    if (expected.startsWith("error: ")) {
      assertThatThrownBy(() -> db.sql(sql), sql)
          .isInstanceOf(WindrowException.class)
          .hasMessageContaining(expected.substring("error: ".length()));
      return;
    }
    Result result = db.node.execute(db.session, sql);
    if (parts.size() > 1) {
      assertThat(text(result)).as(sql).isEqualTo(expected);
    }
    if (sql.startsWith("-- all modes")) {
      checkOtherModes(sql, result.rows());
    }
  }

  private static void checkOtherModes(String sql, List<List<Object>> expected) {
    for (Table table : db.node.catalog().tables()) {
      db.sql(
          "SELECT * FROM "
              + table.qualifiedName()
              + " INTO OUTFILE 'rows.parquet' OPTIONS (mode='overwrite')");
      db.offline(
          "LOAD DATA INFILE 'rows.parquet' INTO TABLE "
              + table.qualifiedName()
              + " OPTIONS (mode='overwrite')");
    }
    assertThat(db.offline(sql)).as("backfill of %s", sql).isEqualTo(expected);
    List<List<Object>> rows = db.sql("SELECT * FROM t");
    db.sql("TRUNCATE t; DEPLOY f " + sql);
    List<List<Object>> served = new ArrayList<>();
    for (List<Object> row : rows) {
      served.addAll(db.request("f", List.of(row)));
      db.insert("t", List.of(row));
    }
    db.sql("DROP DEPLOYMENT f");
    assertThat(served).as("requests of %s", sql).isEqualTo(expected);
  }

  private static String text(Result result) {
    return result.rows().stream()
        .map(
            row ->
                IntStream.range(0, row.size())
                    .mapToObj(
                        i ->
                            ValueText.of(
                                row.get(i), result.columns().get(i).type(), ZoneOffset.UTC))
                    .collect(joining(" | "))
                    .stripTrailing())
        .filter(line -> !line.startsWith("  classes: "))
        .collect(joining("\n"));
  }
}
