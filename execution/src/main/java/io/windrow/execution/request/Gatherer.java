package io.windrow.execution.request;

import com.google.common.math.LongMath;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.frame.FrameScan;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.frame.LongFrames;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.frame.Ties;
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
import org.jspecify.annotations.Nullable;

/**
 * Serves the windows and joins that no single key can: it fetches the rows, sends them through the
 * steps of their relation, and then does what a fragment would.
 */
final class Gatherer {
  private static final long ALL = Long.MAX_VALUE;

  private static final int FIRST_CANDIDATES = 1;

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
                        .thenCompose(rows -> derive(slice, rows, asking, key)))
            .toList();
    Ties ties = window.frames().ties();
    if (ties != null) {
      return inputs.get(0).thenApply(rows -> ties.results(window.frames(), rows, probe));
    }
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
      if (frame.oldestTime(time) == RowCursor.NULL_TIME + 1
          && slice.exact()
          && frames.ties() == null) {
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
    Tuple tuple = tupleOf(probe);
    Search search =
        new Search(
            join.matcher(),
            slice,
            asking,
            key,
            probe,
            slice.inOrder() ? join.matcher().earliest(tuple) : RowCursor.NULL_TIME,
            slice.inOrder() ? join.matcher().latest(tuple) : ALL);
    return search(search, null, join.newestFirst() ? FIRST_CANDIDATES : ALL);
  }

  /** The candidates of one slice lie between two times of its index. */
  private record Search(
      Matcher matcher, Slice slice, FlowRow asking, Key key, Probe probe, long from, long to) {}

  /**
   * Computes those of the newest {@code count} rows that are older than the ones already tried, and
   * goes further back unless one matches. Each row may cost look-ups of its own.
   */
  private CompletableFuture<RowList> search(Search search, @Nullable Place tried, long count) {
    return fetch(search.slice(), search.asking(), search.from(), search.to(), count)
        .thenCompose(
            fetched -> {
              RowList rows = fetched.sorted();
              // With the request row there can be one too many, and stored rows may be missing
              // after it.
              int start = (int) Math.max(0, rows.size() - count);
              RowList untried = new RowList();
              for (int row = start; row < rows.size(); row++) {
                if (tried == null || rows.place(row).compareTo(tried) < 0) {
                  untried.add(rows, row);
                }
              }
              return derive(search.slice(), untried, search.asking(), search.key())
                  .thenCompose(
                      candidates ->
                          rows.size() < count
                                  || matches(search.matcher(), candidates, search.probe()).length
                                      > 0
                              ? CompletableFuture.completedFuture(candidates)
                              : search(search, rows.place(start), count * GROWTH));
            });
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
    Key key = slice.indexKey().key(asking.tuple);
    return store
        .fetch(
            slice.read(),
            key,
            from,
            to,
            asking.replaced == Probe.NOTHING_REPLACED ? limit : LongMath.saturatedAdd(limit, 1))
        .thenApply(
            fetched -> {
              RowList rows = without(asking.replaced, fetched);
              RequestPlan.Placement placement = slice.requestRow();
              if (placement != null && placement.holds(asking.request, key)) {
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

  private static RowList without(long replaced, RowList fetched) {
    if (replaced == Probe.NOTHING_REPLACED) {
      return fetched;
    }
    RowList rows = new RowList();
    IntStream.range(0, fetched.size())
        .filter(row -> fetched.arrival(row) != replaced)
        .forEach(row -> rows.add(fetched, row));
    return rows;
  }

  /** The rows of the relation that some stored rows give, as far as they have the whole key. */
  private CompletableFuture<RowList> derive(Slice slice, RowList stored, FlowRow asking, Key key) {
    List<FlowRow> flowRows = new ArrayList<>(stored.size());
    for (int row = 0; row < stored.size(); row++) {
      Tuple tuple = new Tuple(slice.flow().slotCount());
      stored.load(row, tuple, 0);
      flowRows.add(new FlowRow(tuple, stored.arrival(row), asking));
    }
    Keyed output = slice.output();
    return flows
        .apply(slice.flow(), flowRows)
        .thenApply(
            arrived -> {
              RowList rows = new RowList();
              for (FlowRow row : arrived) {
                if (output.key().key(row.tuple).equals(key)) {
                  rows.add(
                      output.row().row(row.tuple), 0, output.time().of(row.tuple), row.arrival, 0);
                }
              }
              return rows;
            });
  }
}
