package io.windrow.runtime.statement;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Streams;
import io.windrow.compiler.parse.SqlText;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.catalog.Ttl;
import io.windrow.execution.frame.Frame;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The CREATE TABLE statement that makes a table as it is now. */
public final class TableText {
  private TableText() {}

  public static String of(Table table) {
    Map<String, String> options = new TreeMap<>(table.options());
    options.remove(Table.PRIMARY_KEY);
    Stream<String> primaryKey =
        table.hasPrimaryKey()
            ? Stream.of(
                table.primaryKeyNames().stream()
                    .map(SqlText::name)
                    .collect(joining(", ", "PRIMARY KEY (", ")")))
            : Stream.empty();
    return Streams.concat(
                table.columns().stream().map(TableText::of),
                primaryKey,
                table.indexes().stream().map(TableText::of))
            .collect(
                joining(",\n  ", "CREATE TABLE " + SqlText.name(table.name()) + " (\n  ", "\n)"))
        + (options.isEmpty()
            ? ""
            : options.entrySet().stream()
                .map(option -> option.getKey() + "=" + SqlText.string(option.getValue()))
                .collect(joining(", ", " OPTIONS (", ")")));
  }

  private static String of(TableColumn column) {
    return SqlText.name(column.name())
        + " "
        + column.type()
        + (column.notNull() ? " NOT NULL" : "")
        + (column.defaultValue() == null
            ? (column.defaultsToNow() ? " DEFAULT now()" : "")
            : " DEFAULT " + SqlText.value(column.defaultValue(), column.type()));
  }

  private static String of(Index index) {
    String key = index.keys().isEmpty() ? "[]" : "(" + String.join(", ", index.keys()) + ")";
    return "INDEX "
        + SqlText.name(index.name())
        + " (KEY="
        + key
        + (index.time() == null ? "" : ", TS=" + index.time())
        + of(index.ttl())
        + ")";
  }

  private static String of(Ttl ttl) {
    if (ttl.millis() == 0 && ttl.rows() == 0) {
      return "";
    }
    String age = Frame.age(ttl.millis()).replaceFirst("[0-9]$", "$0ms");
    String value =
        switch (ttl.kind()) {
          case ABSOLUTE -> age;
          case LATEST -> Long.toString(ttl.rows());
          case ABSORLAT, ABSANDLAT -> "(" + age + ", " + ttl.rows() + ")";
        };
    return ", TTL=" + value + ", TTL_TYPE=" + ttl.kind().name().toLowerCase(Locale.ROOT);
  }
}
