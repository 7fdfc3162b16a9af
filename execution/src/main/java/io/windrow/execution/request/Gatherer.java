package io.windrow.execution.request;

import io.windrow.core.catalog.Table;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Projection;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.frame.FrameScan;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.frame.LongFrames;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.join.Matcher;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.Flow;
import io.windrow.execution.plan.Keyed;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.plan.RequestPlan.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Serves the windows and joins that no single key can: it fetches the rows, sends them through the
 * steps of their relation, and then does what a fragment would.
 */
final class Gatherer {
  private static final long ALL = Long.MAX_VALUE;

  /** A LAST JOIN tries this many times as many candidates in each round. */
  private static final int GROWTH = 8;

  private final KeyStore store;
  private final BiFunction<
          Flow<Table, RequestPlan.Step>, List<FlowRow>, CompletableFuture<List<FlowRow>>>
      flows;

  Gatherer(
      KeyStore store,
      BiFunction<Flow<Table, RequestPlan.Step>, List<FlowRow>, CompletableFuture<List<FlowRow>>>
          flows) {
    this.store = store;
    this.flows = flows;
  }

  static CompletableFuture<?> all(List<? extends CompletableFuture<?>> futures) {
    return futures.size() == 1
        ? futures.get(0)
        : CompletableFuture.allOf(futures.toArray(new CompletableFuture<?>[0]));
  }

  CompletableFuture<byte[]> gather(
      RequestPlan.Access access, FlowRow asking, Key key, Probe probe) {
    return access instanceof RequestPlan.GatheredWindow window
        ? window(window, asking, key, probe)
        : join((RequestPlan.GatheredJoin) access, asking, key, probe);
  }

  private CompletableFuture<byte[]> window(
      RequestPlan.GatheredWindow window, FlowRow asking, Key key, Probe probe) {
    List<CompletableFuture<RowList>> inputs =
        window.slices().stream()
            .map(
                slice ->
                    fetchFrames(slice, window.frames(), asking, probe.time())
                        .thenCompose(rows -> derive(slice, rows, 0, rows.size(), asking, key)))
            .toList();
    return all(inputs)
        .thenApply(
            unused ->
                FrameScan.results(
                    window.frames(),
                    window.inputs(),
                    inputs.stream()
                        .map(rows -> rows.join().sorted().cursor())
                        .toArray(RowCursor[]::new),
                    probe,
                    LongFrames.NONE));
  }

  /** Fetches as far back as the frames by time reach, and then enough rows for those by count. */
  private CompletableFuture<RowList> fetchFrames(
      Slice slice, Frames frames, FlowRow asking, long time) {
    if (time == RowCursor.NULL_TIME) {
      return CompletableFuture.completedFuture(new RowList());
    }
    if (slice.read().index().time() == null) {
      return fetch(slice, asking, RowCursor.NULL_TIME, ALL, ALL);
    }
    long from = time;
    long more = 0;
    for (Frame frame : frames.frames()) {
      if (frame.oldestTime(time) == RowCursor.NULL_TIME + 1 && slice.exact()) {
        from = Math.min(from, Math.max(frame.newestTime(time), RowCursor.NULL_TIME + 1));
        more = Math.max(more, frame.depth());
      } else {
        from = Math.min(from, frame.oldestTime(time));
      }
    }
    CompletableFuture<RowList> recent = fetch(slice, asking, from, time, ALL);
    return more == 0
        ? recent
        : recent.thenCombine(
            fetch(slice, asking, RowCursor.NULL_TIME, from - 1, more),
            (rows, earlier) -> {
              IntStream.range(0, earlier.size()).forEach(row -> rows.add(earlier, row));
              return rows;
            });
  }

  private CompletableFuture<byte[]> join(
      RequestPlan.GatheredJoin join, FlowRow asking, Key key, Probe probe) {
    List<CompletableFuture<RowList>> branches =
        join.slices().stream().map(slice -> candidates(join, slice, asking, key, probe)).toList();
    return all(branches)
        .thenApply(
            unused -> {
              // In a UNION ALL, every row of a branch arrives before the rows of the next.
              RowList candidates = new RowList();
              for (CompletableFuture<RowList> branch : branches) {
                RowList rows = branch.join();
                RowList byArrival =
                    rows.sorted((a, b) -> Long.compare(rows.arrival(a), rows.arrival(b)));
                for (int row = 0; row < byArrival.size(); row++) {
                  candidates.add(
                      byArrival.data(row),
                      byArrival.offset(row),
                      byArrival.time(row),
                      candidates.size(),
                      0);
                }
              }
              return matches(join.matcher(), candidates, probe);
            });
  }

  private CompletableFuture<RowList> candidates(
      RequestPlan.GatheredJoin join, Slice slice, FlowRow asking, Key key, Probe probe) {
    Matcher matcher = join.matcher();
    Tuple tuple = tupleOf(probe);
    boolean bounded = join.inIndexOrder();
    return fetch(
            slice,
            asking,
            bounded ? matcher.earliest(tuple) : RowCursor.NULL_TIME,
            bounded ? matcher.latest(tuple) : ALL,
            ALL)
        .thenCompose(
            rows -> {
              if (!bounded || matcher.choice() != Matcher.Choice.NEWEST) {
                return derive(slice, rows, 0, rows.size(), asking, key);
              }
              RowList inJoinOrder =
                  join.byTime()
                      ? rows.sorted()
                      : rows.sorted((a, b) -> Long.compare(rows.arrival(a), rows.arrival(b)));
              return newestMatching(
                  matcher, slice, inJoinOrder, rows.size(), 1, asking, key, probe);
            });
  }

  /**
   * Each row may cost look-ups of its own, so the newest are tried first, and the rest only if
   * needed.
   */
  private CompletableFuture<RowList> newestMatching(
      Matcher matcher,
      Slice slice,
      RowList rows,
      int end,
      long count,
      FlowRow asking,
      Key key,
      Probe probe) {
    int start = (int) Math.max(0, end - count);
    return derive(slice, rows, start, end, asking, key)
        .thenCompose(
            candidates ->
                start == 0 || matches(matcher, candidates, probe).length > 0
                    ? CompletableFuture.completedFuture(candidates)
                    : newestMatching(
                        matcher, slice, rows, start, count * GROWTH, asking, key, probe));
  }

  private static byte[] matches(Matcher matcher, RowList candidates, Probe probe) {
    ByteSink reply = new ByteSink(0);
    matcher.match(candidates.sorted().cursor(), tupleOf(probe), reply::putRow);
    return reply.toArray();
  }

  private static Tuple tupleOf(Probe probe) {
    Tuple tuple = new Tuple(2);
    tuple.set(Matcher.PROBE, probe.data(), probe.offset());
    return tuple;
  }

  /** The stored rows of the slice's key, and the request row as if it were the last of them. */
  private CompletableFuture<RowList> fetch(
      Slice slice, FlowRow asking, long from, long to, long limit) {
    Key key = keyOf(slice.indexKey(), asking.tuple);
    return store
        .fetch(slice.read(), key, from, to, limit)
        .thenApply(
            rows -> {
              RequestPlan.Placement placement = slice.requestRow();
              if (placement != null && keyOf(placement.key(), asking.request).equals(key)) {
                long time = placement.time().of(asking.request);
                if (from <= time && time <= to) {
                  rows.add(
                      asking.request.data[0],
                      asking.request.offsets[0],
                      time,
                      Probe.REQUEST_ARRIVAL,
                      0);
                }
              }
              return rows;
            });
  }

  /** The rows of the relation that some stored rows give, as far as they have the whole key. */
  private CompletableFuture<RowList> derive(
      Slice slice, RowList stored, int start, int end, FlowRow asking, Key key) {
    List<FlowRow> flowRows = new ArrayList<>(end - start);
    for (int row = start; row < end; row++) {
      Tuple tuple = new Tuple(slice.flow().slotCount());
      stored.load(row, tuple, 0);
      flowRows.add(new FlowRow(tuple, stored.arrival(row), asking.request));
    }
    Keyed output = slice.output();
    return flows
        .apply(slice.flow(), flowRows)
        .thenApply(
            arrived -> {
              RowList rows = new RowList();
              for (FlowRow row : arrived) {
                if (keyOf(output.key(), row.tuple).equals(key)) {
                  rows.add(
                      output.row().row(row.tuple), 0, output.time().of(row.tuple), row.arrival, 0);
                }
              }
              return rows;
            });
  }

  private static Key keyOf(Projection key, Tuple tuple) {
    KeyWriter writer = new KeyWriter();
    key.write(tuple, writer);
    return writer.finish();
  }
}
