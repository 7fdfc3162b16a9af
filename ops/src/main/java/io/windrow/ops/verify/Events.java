package io.windrow.ops.verify;

import com.google.common.collect.Maps;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.hazard.Analysis;
import io.windrow.compiler.parse.SqlText;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.offline.backfill.Backfill;
import io.windrow.offline.spill.RowSorter;
import io.windrow.offline.spill.Scratch;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** The rows of all a script's tables, in the order in which they became known, or else happened. */
final class Events {
  /** Takes a row with its table, and its number in that table's files counted from 0. */
  @FunctionalInterface
  interface Visitor {
    void accept(Table table, long number, byte[] row);
  }

  /** An event is sorted as a row of its table's place, its number and its own bytes. */
  private static final RowLayout ENVELOPE =
      new RowLayout(List.of(ScalarType.INT, ScalarType.BIGINT, ScalarType.STRING));

  /** As seconds, these are the years 1973 to 2286. As milliseconds, all are in early 1970. */
  private static final long LEAST_SECONDS = 100_000_000;

  private static final long MOST_SECONDS = 10_000_000_000L;

  private Events() {}

  /**
   * A table without a time is known from the start. On a tie, other tables come before the request
   * table, as their rows do in a window.
   *
   * @return the tables whose times look like seconds, if those of another look like milliseconds
   */
  static List<Table> replay(
      Backfill backfill, RequestPlan plan, Analysis analysis, Scratch scratch, Visitor visitor) {
    RowSorter sorter = new RowSorter(scratch, Long.MAX_VALUE);
    RowWriter envelope = new RowWriter(ENVELOPE);
    List<Table> tables = plan.tables();
    Map<Table, LongSummaryStatistics> times = new LinkedHashMap<>();
    for (int place = 0; place < tables.size(); place++) {
      Table table = tables.get(place);
      int tablePlace = place;
      Index index =
          TableBinder.newIndex(
              table,
              List.of(),
              table.hasKnownAt()
                  ? SqlText.name(table.columns().get(table.knownAt()).name())
                  : analysis.eventTimes().get(table.id()),
              backfill.script().environment().zone());
      Indexer clock = new SqlCompiler().indexers().create(table, index);
      boolean isRequested = table.equals(plan.requestTable());
      AtomicLong count = new AtomicLong();
      LongSummaryStatistics seen =
          times.computeIfAbsent(table, unused -> new LongSummaryStatistics());
      backfill.read(
          table,
          page ->
              page.forEach(
                  (data, at) -> {
                    long time =
                        index.time() != null
                            ? clock.time(data, at)
                            : isRequested ? Long.MAX_VALUE : Long.MIN_VALUE;
                    if (index.time() != null) {
                      seen.accept(time);
                    }
                    envelope.writeInt(tablePlace);
                    envelope.writeLong(count.getAndIncrement());
                    envelope.writeBytes(data, at, RowLayout.size(data, at));
                    byte[] rank =
                        ByteBuffer.allocate(Long.BYTES + 1)
                            .putLong(time ^ Long.MIN_VALUE)
                            .put((byte) (isRequested ? 1 : 0))
                            .array();
                    sorter.add(rank, envelope.finish(), 0);
                  }));
    }
    sorter.finish(
        page ->
            page.forEach(
                (data, at) ->
                    visitor.accept(
                        tables.get(Bytes.getInt(data, at + ENVELOPE.place(0))),
                        Bytes.getLong(data, at + ENVELOPE.place(1)),
                        Arrays.copyOfRange(
                            data, ENVELOPE.start(data, at, 2), ENVELOPE.end(data, at, 2)))));
    return times.values().stream().noneMatch(seen -> seen.getMax() > MOST_SECONDS)
        ? List.of()
        : List.copyOf(
            Maps.filterValues(
                    times, seen -> seen.getMax() > LEAST_SECONDS && seen.getMax() <= MOST_SECONDS)
                .keySet());
  }
}
