package io.windrow.execution.request;

import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Key;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.plan.Flow;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.plan.RequestPlan.Step;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Sends rows through a request plan. All look-ups of a stage go out together, and those for the
 * same key share a message. A look-up that repeats that of the row before is not sent, so what the
 * candidates of a ranking have in common is computed once. The rows of one call do not see each
 * other.
 */
public final class RequestDriver {
  private record Destination(long databaseId, Key key) {}

  /** The calls for one key, and the place of each one's reply. */
  private record Message(List<KeyStore.Call> calls, IntArrayList places) {}

  private record Sent(Key key, Probe probe, int place) {}

  private static final byte[] NO_ROWS = {};

  /** A large call goes through the plan in slices, so that only its answer grows with it. */
  private static final int SLICE_ROWS = 512;

  /** About what a row takes for each look-up while it waits, without the reply. */
  private static final int LOOK_UP_BYTES = 256;

  /** An array that grows by doubling is there up to three times over. */
  private static final int ANSWER_COPIES = 3;

  private final RequestPlan plan;
  private final KeyStore store;
  private final Reservation memory;
  private final Gatherer gatherer;

  public RequestDriver(RequestPlan plan, KeyStore store) {
    this(plan, store, Reservation.unlimited());
  }

  /**
   * For one call, whose store charges its replies to the same {@code memory}. That holds the answer
   * in the end.
   */
  public RequestDriver(RequestPlan plan, KeyStore store, Reservation memory) {
    this.plan = plan;
    this.store = store;
    this.memory = memory;
    gatherer = new Gatherer(store, this::run);
  }

  /** The rows that a backfill would give for these rows of the request table, in their order. */
  public CompletableFuture<Page> request(Page rows) {
    try {
      return new Answer(rows).finish();
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private final class Answer {
    private final ByteSource requests;
    private final long heldBefore = memory.held();
    private final RowWriter writer = new RowWriter(plan.output().layout());
    private final ByteSink out = new ByteSink(writer.layout().fixedEnd());
    private int count;

    Answer(Page rows) {
      requests = new ByteSource(rows.data());
    }

    CompletableFuture<Page> finish() {
      while (requests.hasMore()) {
        List<FlowRow> slice = new ArrayList<>();
        while (requests.hasMore() && slice.size() < SLICE_ROWS) {
          slice.add(
              new FlowRow(
                  plan.flow().slotCount(),
                  requests.data(),
                  requests.skipRow(),
                  Probe.NOTHING_REPLACED));
        }
        CompletableFuture<Void> written = serve(slice).thenAccept(this::write);
        if (!written.isDone() || written.isCompletedExceptionally()) {
          return written.thenCompose(done -> finish());
        }
      }
      Page page = new Page(out.toArray(), count);
      keep(out.size());
      return CompletableFuture.completedFuture(page);
    }

    private void write(List<FlowRow> flowRows) {
      for (FlowRow flowRow : flowRows) {
        int before = out.size();
        plan.output().values().write(flowRow.tuple, writer);
        writer.finish(out);
        memory.grow((long) ANSWER_COPIES * (out.size() - before));
        if (out.size() > Limits.ANSWER_BYTES) {
          throw Limits.exceeded(
              "the size of the answer to one request in bytes", Limits.ANSWER_BYTES);
        }
      }
      count += flowRows.size();
      keep((long) ANSWER_COPIES * out.size());
    }

    private void keep(long bytes) {
      memory.shrink(Math.max(0, memory.held() - heldBefore - bytes));
    }
  }

  /**
   * In a backfill a row has replaced the one with its primary key, so a request first finds that,
   * to leave it out.
   */
  private CompletableFuture<List<FlowRow>> serve(List<FlowRow> requests) {
    RequestPlan.PrimaryKey primaryKey = plan.primaryKey();
    if (primaryKey == null) {
      return run(plan.flow(), requests);
    }
    List<CompletableFuture<FlowRow>> found =
        requests.stream()
            .map(
                row ->
                    store
                        .fetch(
                            primaryKey.read(),
                            primaryKey.key().key(row.tuple),
                            RowCursor.NULL_TIME,
                            Long.MAX_VALUE,
                            1)
                        .thenApply(
                            stored ->
                                stored.size() == 0
                                    ? row
                                    : new FlowRow(
                                        plan.flow().slotCount(),
                                        row.tuple.data[0],
                                        row.tuple.offsets[0],
                                        stored.arrival(0))))
            .toList();
    return Gatherer.all(found)
        .thenCompose(
            unused -> run(plan.flow(), found.stream().map(CompletableFuture::join).toList()));
  }

  private CompletableFuture<List<FlowRow>> run(Flow<Table, Step> flow, List<FlowRow> rows) {
    CompletableFuture<List<FlowRow>> result = CompletableFuture.completedFuture(rows);
    for (Flow.Stage<Step> stage : flow.stages()) {
      result = result.thenCompose(arrived -> lookUp(stage.keyed(), local(stage.local(), arrived)));
    }
    return result;
  }

  private static List<FlowRow> local(List<Flow.Local> steps, List<FlowRow> rows) {
    List<FlowRow> left = rows;
    for (Flow.Local step : steps) {
      if (step instanceof Flow.Compute compute) {
        left.forEach(row -> row.tuple.set(compute.slot(), compute.row().row(row.tuple), 0));
      } else {
        left =
            left.stream().filter(row -> ((Flow.Filter) step).condition().test(row.tuple)).toList();
      }
    }
    return left;
  }

  private CompletableFuture<List<FlowRow>> lookUp(List<Step> steps, List<FlowRow> rows) {
    memory.grow((long) LOOK_UP_BYTES * rows.size() * steps.size());
    byte[][] replies = new byte[rows.size() * steps.size()][];
    Map<Destination, Message> messages = new HashMap<>();
    List<CompletableFuture<Void>> waiting = new ArrayList<>();
    KeyWriter keys = new KeyWriter();
    // For each place, the one whose reply it gets.
    int[] origins = new int[replies.length];
    Arrays.setAll(origins, place -> place);
    for (int s = 0; s < steps.size(); s++) {
      Step step = steps.get(s);
      RowWriter probes = new RowWriter(step.own().row().layout());
      Sent last = null;
      for (int r = 0; r < rows.size(); r++) {
        FlowRow row = rows.get(r);
        int place = r * steps.size() + s;
        step.own().key().write(row.tuple, keys);
        boolean matchesNothing = step.kind() != RequestPlan.Kind.WINDOW && keys.hasNull();
        Key key = keys.finish();
        if (matchesNothing) {
          replies[place] = NO_ROWS;
          continue;
        }
        step.own().row().values().write(row.tuple, probes);
        Probe probe = Probe.of(step.own().time().of(row.tuple), row.arrival, row.replaced, probes);
        if (step.access() instanceof RequestPlan.AtKey atKey) {
          Probe whole =
              atKey.requestRow().isEmpty()
                  ? probe
                  : withRequestRow(probe, step, atKey, row.request, key);
          if (last != null
              && last.key().equals(key)
              && Arrays.equals(last.probe().data(), whole.data())) {
            origins[place] = last.place();
            continue;
          }
          last = new Sent(key, whole, place);
          Message message =
              messages.computeIfAbsent(
                  new Destination(atKey.databaseId(), key),
                  unused -> new Message(new ArrayList<>(), new IntArrayList(2)));
          message.calls().add(new KeyStore.Call(atKey.fragment(), whole));
          message.places().add(place);
        } else {
          waiting.add(
              gatherer
                  .gather(step.access(), row, key, probe)
                  .thenAccept(reply -> replies[place] = reply));
        }
      }
    }
    messages.forEach(
        (destination, message) ->
            waiting.add(
                store
                    .evaluate(destination.databaseId(), destination.key(), message.calls())
                    .thenAccept(
                        answers -> {
                          for (int i = 0; i < answers.size(); i++) {
                            replies[message.places().getInt(i)] = answers.get(i);
                          }
                        })));
    return Gatherer.all(waiting)
        .thenApply(
            unused -> {
              Arrays.setAll(replies, place -> replies[origins[place]]);
              return attach(steps, rows, replies);
            });
  }

  /** Sends the request row along if it is one of the key's rows, and not too new for a frame. */
  private static Probe withRequestRow(
      Probe probe, Step step, RequestPlan.AtKey atKey, Tuple request, Key key) {
    Probe sent = probe;
    for (RequestPlan.Placement placement : atKey.requestRow()) {
      long time = placement.time().of(request);
      if ((step.kind() != RequestPlan.Kind.WINDOW || time <= probe.time())
          && placement.holds(request, key)) {
        sent = sent.withRequestRow(request.data[0], request.offsets[0], placement.input(), time);
      }
    }
    return sent;
  }

  /**
   * Puts the replies in their slots. A stage has at most one LEFT JOIN, whose matches each get a
   * row.
   */
  private List<FlowRow> attach(List<Step> steps, List<FlowRow> rows, byte[][] replies) {
    List<FlowRow> attached = new ArrayList<>(rows.size());
    for (int r = 0; r < rows.size(); r++) {
      FlowRow row = rows.get(r);
      int several = -1;
      for (int s = 0; s < steps.size(); s++) {
        byte[] reply = replies[r * steps.size() + s];
        Step step = steps.get(s);
        row.tuple.set(step.slot(), reply.length == 0 ? step.layout().nullRow() : reply, 0);
        several =
            reply.length > 0 && RowLayout.size(reply, 0) < reply.length ? step.slot() : several;
      }
      attached.add(row);
      if (several >= 0) {
        addFurtherMatches(row, several, attached);
      }
    }
    return attached;
  }

  private void addFurtherMatches(FlowRow first, int slot, List<FlowRow> rows) {
    byte[] matches = first.tuple.data[slot];
    for (int at = RowLayout.size(matches, 0);
        at < matches.length;
        at += RowLayout.size(matches, at)) {
      if (rows.size() >= Limits.RESULT_ROWS) {
        throw Limits.exceeded(
            "the number of rows of a LEFT JOIN in one request", Limits.RESULT_ROWS);
      }
      memory.grow(LOOK_UP_BYTES);
      Tuple copy = first.tuple.copy();
      copy.set(slot, matches, at);
      rows.add(new FlowRow(copy, first.arrival, first));
    }
  }
}
