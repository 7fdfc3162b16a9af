package io.windrow.benchmarks.kit;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigFactory;
import io.windrow.api.Windrow;
import it.unimi.dsi.fastutil.HashCommon;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A node in this JVM, through the embedded API, with database {@code b} in use. */
public final class BenchNode implements AutoCloseable {
  /** The table of most suites. */
  public static final String COLUMNS = "k bigint, ts timestamp, v double, INDEX (KEY=k, TS=ts)";

  public static final String FIVE_AGGREGATES =
      "sum(v) OVER w, avg(v) OVER w, min(v) OVER w, max(v) OVER w, count(v) OVER w";

  private static final int ROWS_PER_WRITE = 1_000;

  private final Windrow windrow;

  /** SQL may use the files beside the folder. */
  public BenchNode(Path folder, String settings) {
    Map<String, Object> all =
        new HashMap<>(
            Map.of("windrow.file-roots", List.of(requireNonNull(folder.getParent()).toString())));
    ConfigFactory.parseString(settings)
        .entrySet()
        .forEach(setting -> all.put(setting.getKey(), setting.getValue().unwrapped()));
    windrow = Windrow.open(folder, all);
    sql("CREATE DATABASE IF NOT EXISTS b");
  }

  public List<List<@Nullable Object>> sql(String sql) {
    return windrow.execute("b", sql).values();
  }

  /** Stores rows 0 to {@code count - 1}, in writes of a thousand. */
  public void insert(String table, int count, IntFunction<List<?>> row) {
    for (int first = 0; first < count; first += ROWS_PER_WRITE) {
      windrow.insert(
          "b",
          table,
          IntStream.range(first, Math.min(count, first + ROWS_PER_WRITE)).mapToObj(row).toList());
    }
  }

  public Function<List<?>, List<@Nullable Object>> caller(String deployment) {
    return row -> windrow.features("b", deployment, List.of(row)).values().get(0);
  }

  /** A value from 0.01 to 100 that depends on the number alone. */
  public static double value(long number) {
    return (double) (1 + Math.floorMod(HashCommon.murmurHash3(number + 1), 10_000L)) / 100;
  }

  /** Peers round as they add, so their sums may differ in the last digits. */
  public static void checkClose(
      List<? extends @Nullable Object> ours, List<? extends @Nullable Object> theirs) {
    checkState(ours.size() == theirs.size(), "%s against %s", ours, theirs);
    for (int i = 0; i < ours.size(); i++) {
      double one = Double.parseDouble(String.valueOf(ours.get(i)));
      checkState(
          Math.abs(one - Double.parseDouble(String.valueOf(theirs.get(i)))) <= 1e-9 * Math.abs(one),
          "%s against %s",
          ours,
          theirs);
    }
  }

  @Override
  public void close() {
    windrow.close();
  }
}
