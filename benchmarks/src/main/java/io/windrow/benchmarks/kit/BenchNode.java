package io.windrow.benchmarks.kit;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigFactory;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.ops.command.NodeSettings;
import io.windrow.runtime.Node;
import io.windrow.sharding.request.Deployments;
import it.unimi.dsi.fastutil.HashCommon;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A node in this JVM, with database {@code b} in use. */
public final class BenchNode implements AutoCloseable {
  /** The table of most suites. */
  public static final String COLUMNS = "k bigint, ts timestamp, v double, INDEX (KEY=k, TS=ts)";

  public static final String FIVE_AGGREGATES =
      "sum(v) OVER w, avg(v) OVER w, min(v) OVER w, max(v) OVER w, count(v) OVER w";

  private static final int ROWS_PER_WRITE = 1_000;

  public final Node node;

  public BenchNode(Path folder, String settings) {
    node =
        Node.start(
            ConfigFactory.parseString(settings)
                .withFallback(
                    NodeSettings.of(folder, List.of(requireNonNull(folder.getParent())))));
    sql("CREATE DATABASE IF NOT EXISTS b");
  }

  public List<List<@Nullable Object>> sql(String sql) {
    return node.execute(node.newSession().use("b"), sql).rows();
  }

  public Table table(String name) {
    return node.catalog().table("b", name);
  }

  /** Stores rows 0 to {@code count - 1}, in writes of a thousand. */
  public void insert(String name, int count, IntFunction<List<?>> row) {
    Table table = table(name);
    RowLayout layout = table.layout();
    for (int first = 0; first < count; first += ROWS_PER_WRITE) {
      node.insert(
              table,
              Page.of(
                  IntStream.range(first, Math.min(count, first + ROWS_PER_WRITE))
                      .mapToObj(row)
                      .map(layout::encode)
                      .toList()),
              null)
          .join();
    }
  }

  /** A call of a deployment, from boxed values to boxed values. */
  public Function<List<?>, List<@Nullable Object>> caller(String deployment) {
    Deployments.Compiled compiled = node.deployment("b", deployment, null);
    return row ->
        compiled
            .plan()
            .output()
            .layout()
            .decode(
                node.request(compiled, new Page(compiled.input().encode(row), 1)).join().data(),
                0);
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
    node.close();
  }
}
