package io.windrow.benchmarks.online;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import com.google.common.io.MoreFiles;
import io.windrow.benchmarks.kit.BenchNode;
import io.windrow.benchmarks.kit.Jvm;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Traffic;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Twenty minutes of writes that expire, requests, and deployments that come and go. Nothing should
 * keep growing.
 */
public final class SoakSuite implements Suite {
  private static final int MINUTES = 20;
  private static final int MINUTES_PER_SAMPLE = 2;
  private static final int KEYS = 2_000;

  @Override
  public String heap() {
    return "1g";
  }

  @Override
  public void run(Path folder, Report report) throws Exception {
    String columns = " (k bigint, ts timestamp, v double, INDEX (KEY=k, TS=ts, TTL=1m))";
    try (BenchNode node =
        new BenchNode(folder, "windrow { binlog.reclaim-within = 1m, keys.idle-after = 20s }")) {
      node.sql(
          "CREATE TABLE t"
              + columns
              + "; CREATE TABLE u"
              + columns
              + " OPTIONS (storage_mode='ssd'); DEPLOY f SELECT "
              + BenchNode.FIVE_AGGREGATES
              + " FROM t WINDOW w AS (UNION u PARTITION BY k ORDER BY ts ROWS_RANGE 30s PRECEDING)");
      Function<List<?>, List<@Nullable Object>> caller = node.caller("f");
      AtomicLong rounds = new AtomicLong();
      Traffic.Client client = closer -> () -> round(node, caller, rounds.incrementAndGet());
      report.table(
          "Minute",
          "Live heap, MB",
          "Metaspace, MB",
          "Threads",
          "Disk, MB",
          "Rows written",
          "Deployments made");
      for (int minute = MINUTES_PER_SAMPLE; minute <= MINUTES; minute += MINUTES_PER_SAMPLE) {
        Traffic.atRate(client, 1, 60 * MINUTES_PER_SAMPLE, 10);
        report.row(
            minute,
            Jvm.liveBytes() >> 20,
            ManagementFactory.getMemoryPoolMXBeans().stream()
                    .filter(pool -> pool.getName().equals("Metaspace"))
                    .mapToLong(pool -> pool.getUsage().getUsed())
                    .sum()
                >> 20,
            ManagementFactory.getThreadMXBean().getThreadCount(),
            Streams.stream(MoreFiles.fileTraverser().breadthFirst(folder))
                    .mapToLong(file -> file.toFile().length())
                    .sum()
                >> 20,
            200 * rounds.get(),
            rounds.get() / 10);
      }
    }
  }

  /**
   * A tenth of the rows go to one key, whose frames are long. The other keys drift, so old ones
   * fall out of use.
   */
  private static void round(
      BenchNode node, Function<List<?>, List<@Nullable Object>> caller, long round) {
    long now = System.currentTimeMillis();
    IntFunction<List<?>> row =
        i ->
            List.of(
                i % 10 == 0 ? 0 : round + ThreadLocalRandom.current().nextInt(KEYS),
                now,
                BenchNode.value(round + i));
    node.insert(round % 2 == 0 ? "t" : "u", 200, row);
    IntStream.range(0, 20).forEach(i -> requireNonNull(caller.apply(row.apply(i))));
    if (round % 10 == 0) {
      node.sql(
          "DEPLOY g SELECT sum(v * "
              + round
              + ") OVER (PARTITION BY k ORDER BY ts) FROM t; CALL g(0, "
              + now
              + ", 1); DROP DEPLOYMENT g");
    }
  }
}
