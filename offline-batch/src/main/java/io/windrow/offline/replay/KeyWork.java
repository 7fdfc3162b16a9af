package io.windrow.offline.replay;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Aggregator;
import io.windrow.execution.frame.FrameSlider;
import io.windrow.execution.frame.Ties;
import io.windrow.execution.join.Matcher;
import io.windrow.execution.known.Known;
import io.windrow.execution.known.KnownJoin;
import io.windrow.execution.known.KnownWindow;
import io.windrow.execution.order.RowList;
import io.windrow.execution.order.Rows;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.task.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What each kind of keyed step does with the rows of one key. */
interface KeyWork {
  /** For one thread: takes one key after another, each with all its rows in order. */
  Consumer<RowList> forKeys(Results out);

  /** Whether it wants a heavy key's own rows apart from the others. */
  boolean separates();

  /** The order that it wants among rows of one time, if not that of their arrival. */
  default @Nullable UnaryOperator<RowList> tieOrder() {
    return null;
  }

  /** The work on a heavy key, as tasks that may run side by side. */
  List<Consumer<Results>> forHeavyKey(HeavyKey key, Workers workers);

  /** If the plan is {@code timed}, its rows come in the envelopes of {@link Known}. */
  static KeyWork of(BatchPlan.Step step, boolean timed) {
    return step instanceof BatchPlan.WindowStep window
        ? new Windows(window, timed && !window.looksAhead())
        : new Joins(((BatchPlan.JoinStep) step).matcher(), timed);
  }

  private static void split(RowList run, RowList own, RowList others) {
    own.clear();
    others.clear();
    for (int row = 0; row < run.size(); row++) {
      (run.tag(row) == Exchange.OWN ? own : others).add(run, row);
    }
  }

  /** One equal share of the rows for each thread, as the bounds between them. */
  private static int[] shares(Rows rows, Workers workers) {
    int count = Math.min(rows.size(), workers.threads());
    return IntStream.rangeClosed(0, count)
        .map(share -> (int) ((long) share * rows.size() / Math.max(1, count)))
        .toArray();
  }

  /**
   * Each share of a heavy key gets the earlier rows of its frames, or their merged state, as
   * context only.
   */
  record Windows(BatchPlan.WindowStep step, boolean timed) implements KeyWork {
    private FrameSlider slider() {
      return new FrameSlider(step.frames(), step.movements(), !separates());
    }

    /** Computes some rows. */
    private interface Run {
      void compute(Rows rows, Rows history, int from, int to, List<FrameSlider.Summary> earlier);
    }

    private Run run(Results out) {
      FrameSlider slider = slider();
      KnownWindow known =
          timed ? new KnownWindow(step.frames(), step.known().get(), !separates()) : null;
      FrameSlider.Sink sink = out::add;
      return (rows, history, from, to, earlier) ->
          slider.slide(
              rows,
              history,
              from,
              to,
              earlier,
              known == null ? row -> false : known.compute(rows, history, from, to, sink),
              sink);
    }

    @Override
    public boolean separates() {
      return !step.inputInFrames();
    }

    @Override
    public @Nullable UnaryOperator<RowList> tieOrder() {
      if (timed) {
        return envelopes -> Known.envelopesOf(ordered(Known.unwrap(envelopes, new RowList())));
      }
      return step.frames().ties() == null ? null : this::ordered;
    }

    private RowList ordered(RowList run) {
      RowList rows = timed ? Known.sortTies(run) : run;
      Ties ties = step.frames().ties();
      return ties == null ? rows : ties.sorted(rows);
    }

    @Override
    public Consumer<RowList> forKeys(Results out) {
      Run frames = run(out);
      RowList unwrapped = new RowList();
      RowList own = new RowList();
      RowList others = new RowList();
      return run -> {
        RowList rows = ordered(timed ? Known.unwrap(run, unwrapped) : run);
        if (separates()) {
          split(rows, own, others);
          frames.compute(own, others, 0, own.size(), List.of());
        } else {
          frames.compute(rows, rows, 0, rows.size(), List.of());
        }
      };
    }

    private Rows inside(Rows rows) {
      return timed ? Known.inside(rows) : rows;
    }

    @Override
    public List<Consumer<Results>> forHeavyKey(HeavyKey key, Workers workers) {
      int[] bounds = shares(key.rows(), workers);
      FrameSlider.Summary[] summaries = new FrameSlider.Summary[Math.max(0, bounds.length - 2)];
      workers.forEach(
          summaries.length,
          share -> {
            Rows rows = inside(key.rows());
            summaries[share] =
                slider()
                    .summarize(
                        rows,
                        separates() ? inside(key.others()) : rows,
                        bounds[share],
                        bounds[share + 1]);
          });
      return IntStream.range(0, bounds.length - 1)
          .<Consumer<Results>>mapToObj(
              share ->
                  out -> {
                    Rows rows = inside(key.rows());
                    run(out)
                        .compute(
                            rows,
                            separates() ? inside(key.others()) : rows,
                            bounds[share],
                            bounds[share + 1],
                            Arrays.asList(summaries).subList(0, share));
                  })
          .toList();
    }
  }

  /** A key's candidates have to fit in memory. The rows that ask do not. */
  record Joins(Matcher matcher, boolean timed) implements KeyWork {
    @Override
    public boolean separates() {
      return true;
    }

    @Override
    public Consumer<RowList> forKeys(Results out) {
      Matcher overRanked = matcher.overRanked();
      RowList own = new RowList();
      RowList candidates = new RowList();
      return run -> {
        split(run, own, candidates);
        match(overRanked, own, 0, own.size(), ranked(candidates), out);
      };
    }

    @Override
    public List<Consumer<Results>> forHeavyKey(HeavyKey key, Workers workers) {
      Rows others = key.others();
      RowList candidates = new RowList();
      for (int row = 0; row < others.size(); row++) {
        candidates.add(
            others.data(row),
            others.offset(row),
            others.time(row),
            others.arrival(row),
            others.tag(row));
      }
      RowList ranked = ranked(candidates);
      int[] bounds = shares(key.rows(), workers);
      return IntStream.range(0, bounds.length - 1)
          .<Consumer<Results>>mapToObj(
              share ->
                  out ->
                      match(
                          matcher.overRanked(),
                          key.rows(),
                          bounds[share],
                          bounds[share + 1],
                          ranked,
                          out))
          .toList();
    }

    private RowList ranked(RowList candidates) {
      return matcher.ranked(
          timed ? Known.sortTies(Known.unwrap(candidates, new RowList())) : candidates);
    }

    private void match(
        Matcher overRanked, Rows own, int from, int to, RowList ranked, Results out) {
      Rows rows = timed ? Known.inside(own) : own;
      Tuple tuple = new Tuple(2);
      KnownJoin.Match match =
          (row, candidates) -> {
            long number = rows.arrival(row);
            Workers.checkCancelled(); // a row may pass many candidates, and give nothing
            rows.load(row, tuple, Matcher.PROBE);
            overRanked.match(candidates, tuple, (data, at) -> out.add(number, data, at));
          };
      if (timed) {
        KnownJoin.forEach(rows, from, to, ranked, match);
        return;
      }
      RowCursor cursor = ranked.cursor();
      for (int row = from; row < to; row++) {
        match.run(row, cursor);
      }
    }
  }

  /** A group's row takes the place of its first row. */
  record Groups(BatchPlan.Grouping grouping) implements KeyWork {
    @Override
    public boolean separates() {
      return false;
    }

    @Override
    public Consumer<RowList> forKeys(Results out) {
      return aggregating(out)::accept;
    }

    @Override
    public List<Consumer<Results>> forHeavyKey(HeavyKey key, Workers workers) {
      return List.of(out -> aggregating(out).accept(key.rows()));
    }

    private Consumer<Rows> aggregating(Results out) {
      Aggregator aggregator = grouping.aggregator();
      Accumulator[] accumulators = aggregator.newGrowing();
      RowLayout entries = grouping.input().keyed().row().layout();
      RowWriter writer = new RowWriter(grouping.layout());
      Tuple tuple = new Tuple(1);
      return run -> {
        Aggregator.reset(accumulators);
        for (int row = 0; row < run.size(); row++) {
          run.load(row, tuple, Feeder.ROW);
          aggregator.add().feed(tuple, accumulators);
        }
        for (int key = 0; key < grouping.keyCount(); key++) {
          writer.copy(entries, run.data(0), run.offset(0), key);
        }
        aggregator.write(accumulators, RowCursor.NULL_TIME, writer);
        out.add(run.arrival(0), writer);
      };
    }
  }
}
