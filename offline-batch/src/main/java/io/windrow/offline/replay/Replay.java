package io.windrow.offline.replay;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Aggregator;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.BatchPlan.Source;
import io.windrow.execution.plan.BatchPlan.Step;
import io.windrow.execution.plan.Flow;
import io.windrow.formats.task.Workers;
import io.windrow.offline.spill.RowSorter;
import io.windrow.offline.spill.Scratch;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Runs one batch plan on all the workers, in bounded memory. It starts no actor system. */
public final class Replay {
  /** The batches of a flow in order. Each is computed when a worker asks for it. */
  private interface Batches {
    void forEach(Consumer<Supplier<Batch>> action);
  }

  /** A batch that waits for the results of its stage, and its records for each keyed step. */
  private record Sent(Supplier<Batch> stored, List<Buckets> records) {}

  /** Ends the reading of an input once LIMIT has its rows. */
  private static final class Enough extends RuntimeException {
    private static final long serialVersionUID = 1;

    Enough() {
      super(null, null, false, false);
    }
  }

  /**
   * Whether heavy keys are cut into pieces. The results are the same; ignoring them is for
   * comparison.
   */
  public enum Skew {
    RESOLVE,
    IGNORE
  }

  private final ScannedTables tables;
  private final boolean timed;
  private final Partitions partitions;
  private final Helpers helpers;
  private final KeyedSteps keyedSteps;
  private final Workers workers;
  private final Scratch scratch;

  private Replay(
      BatchPlan plan,
      TableReader tables,
      Workers workers,
      Scratch scratch,
      Skew skew,
      Helpers helpers) {
    this.helpers = helpers;
    keyedSteps = new KeyedSteps(plan);
    partitions = new Partitions(workers, scratch, skew);
    this.tables = new ScannedTables(plan, keyedSteps.scans(), tables, workers, scratch);
    timed = plan.knowledge().timed();
    this.workers = workers;
    this.scratch = scratch;
  }

  /** Gives the result's rows in order, on the calling thread. */
  public static void run(
      BatchPlan plan,
      TableReader tables,
      Workers workers,
      Scratch scratch,
      Skew skew,
      Helpers helpers,
      Consumer<Page> pages) {
    new Replay(plan, tables, workers, scratch, skew, helpers)
        .run(plan.root(), Batch::project, pages);
  }

  /** Computes a part that another node's replay of the same plan has put in a file. */
  public static void runPart(BatchPlan plan, int step, Path input, Path output) {
    Farm.compute(new KeyedSteps(plan).work(step), input, output);
  }

  private void addTasks(Object step, Exchange exchange, Stitcher results, Farm farm) {
    int number = keyedSteps.numberOf(step);
    partitions.addTasks(exchange, number, keyedSteps.work(number), results, farm);
  }

  private void run(
      BatchPlan.Pipeline pipeline,
      BiFunction<Batch, RowProjection, Page> output,
      Consumer<Page> pages) {
    map(
        batches(pipeline.flow()),
        (batch, number) -> output.apply(batch, pipeline.output()),
        page -> {
          if (page.rowCount() > 0) {
            pages.accept(page);
          }
        });
  }

  /** Computes and maps batches side by side, and takes the results in order. */
  private <T> void map(Batches batches, BiFunction<Batch, Integer, T> mapper, Consumer<T> results) {
    try (Workers.Sequence<T> sequence = workers.sequence(results)) {
      AtomicInteger count = new AtomicInteger();
      batches.forEach(
          batch -> {
            int number = count.getAndIncrement();
            sequence.submit(() -> mapper.apply(batch.get(), number));
          });
      sequence.finish();
    }
  }

  private Batches batches(Flow<Source, Step> flow) {
    Batches batches =
        action ->
            read(
                flow.source(),
                page -> action.accept(() -> Batch.of(flow.slotCount(), page, timed)));
    for (Flow.Stage<Step> stage : flow.stages()) {
      Batches before = batches;
      Batches local =
          action ->
              before.forEach(
                  next ->
                      action.accept(
                          () -> {
                            Batch batch = next.get();
                            batch.apply(stage.local());
                            return batch;
                          }));
      batches = stage.keyed().isEmpty() ? local : keyed(stage.keyed(), local);
    }
    Batches all = batches;
    return flow.stages().stream()
            .flatMap(stage -> stage.keyed().stream())
            .anyMatch(step -> Exchange.Use.of(step) == Exchange.Use.STANDING)
        ? action -> all.forEach(next -> action.accept(() -> next.get().standing()))
        : all;
  }

  /** Runs a stage's windows and joins at the same time, from one pass over their input. */
  private Batches keyed(List<Step> steps, Batches input) {
    List<Exchange> exchanges = steps.stream().map(this::withOtherInputs).toList();
    List<Supplier<Batch>> stored = new ArrayList<>();
    map(
        input,
        (batch, number) ->
            new Sent(
                batch.store(scratch),
                steps.stream()
                    .map(
                        step ->
                            Exchange.route(
                                batch, number, Exchange.OWN, step.own(), Exchange.Use.of(step)))
                    .toList()),
        sent -> {
          stored.add(sent.stored());
          IntStream.range(0, steps.size())
              .forEach(i -> exchanges.get(i).add(sent.records().get(i)));
        });

    List<Stitcher> results =
        steps.stream().map(step -> new Stitcher(scratch, stored.size())).toList();
    Farm farm = new Farm(workers, helpers);
    for (int i = 0; i < steps.size(); i++) {
      addTasks(steps.get(i), exchanges.get(i), results.get(i), farm);
    }
    farm.run();
    return action ->
        IntStream.range(0, stored.size())
            .forEach(
                number ->
                    action.accept(() -> attach(stored.get(number).get(), number, steps, results)));
  }

  /** Starts a step's exchange with the rows of its unions, or with its join's candidates. */
  private Exchange withOtherInputs(Step step) {
    Exchange exchange = new Exchange(scratch);
    if (step instanceof BatchPlan.WindowStep window) {
      window
          .unions()
          .forEach(union -> send(union, Exchange.OTHER, Exchange.Use.of(step), exchange));
    } else {
      send(((BatchPlan.JoinStep) step).candidates(), Exchange.OTHER, Exchange.Use.JOIN, exchange);
    }
    return exchange;
  }

  /** Returns the number of rows in each batch. */
  private IntArrayList send(BatchPlan.Input input, int tag, Exchange.Use use, Exchange exchange) {
    IntArrayList sizes = new IntArrayList();
    map(
        batches(input.flow()),
        (batch, number) ->
            Map.entry(batch.size(), Exchange.route(batch, number, tag, input.keyed(), use)),
        routed -> {
          sizes.add(routed.getKey().intValue());
          exchange.add(routed.getValue());
        });
    return sizes;
  }

  /**
   * Fills the steps' slots. A stage has at most one LEFT JOIN, which can repeat rows and so comes
   * last.
   */
  private static Batch attach(Batch batch, int number, List<Step> steps, List<Stitcher> results) {
    Map<Integer, Stitcher.Stitched> repeating = new HashMap<>();
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      Stitcher.Stitched rows = results.get(i).take(number, batch.size(), step.layout().nullRow());
      if (rows.rows().length == batch.size()) {
        batch.put(step.slot(), rows.data(), rows.offsets());
      } else {
        repeating.put(step.slot(), rows);
      }
    }
    repeating.forEach(
        (slot, rows) -> {
          batch.select(rows.rows());
          batch.put(slot, rows.data(), rows.offsets());
        });
    return batch;
  }

  private void read(Source source, Consumer<Page> pages) {
    if (source instanceof BatchPlan.TableScan scan) {
      tables.read(scan, pages);
    } else if (source instanceof BatchPlan.Grouping grouping) {
      if (grouping.keyCount() == 0) {
        tables.computed(pages).accept(aggregateAll(grouping));
      } else {
        group(grouping, tables.computed(pages));
      }
    } else if (source instanceof BatchPlan.Sort sort) {
      sort(sort, tables.sorted(pages));
    } else if (source instanceof BatchPlan.Limit limit) {
      limit(limit, pages);
    } else if (source instanceof BatchPlan.Concatenation union) {
      union.inputs().forEach(input -> run(input, Batch::passOn, pages));
    } else {
      tables.computed(pages).accept(new Page(new RowLayout(List.of()).nullRow(), 1));
    }
  }

  private Page aggregateAll(BatchPlan.Grouping grouping) {
    Aggregator aggregator = grouping.aggregator();
    Accumulator[] accumulators = aggregator.newGrowing();
    Tuple tuple = new Tuple(1);
    run(
        new BatchPlan.Pipeline(grouping.input().flow(), grouping.input().keyed().row()),
        (batch, row) -> batch.standing().project(row),
        entries ->
            entries.forEach(
                (data, at) -> {
                  tuple.set(Feeder.ROW, data, at);
                  aggregator.add().feed(tuple, accumulators);
                }));
    RowWriter writer = new RowWriter(grouping.layout());
    aggregator.write(accumulators, RowCursor.NULL_TIME, writer);
    return new Page(writer.finish(), 1);
  }

  private void group(BatchPlan.Grouping grouping, Consumer<Page> pages) {
    Exchange exchange = new Exchange(scratch);
    IntArrayList sizes = send(grouping.input(), Exchange.OWN, Exchange.Use.STANDING, exchange);
    Stitcher groups = new Stitcher(scratch, sizes.size());
    Farm farm = new Farm(workers, helpers);
    addTasks(grouping, exchange, groups, farm);
    farm.run();
    groups.drain(sizes, pages);
  }

  private void sort(BatchPlan.Sort sort, Consumer<Page> pages) {
    RowSorter sorter = new RowSorter(scratch, sort.wanted());
    map(
        batches(sort.input().flow()),
        (batch, number) ->
            Map.entry(batch.passOn(sort.input().output()), batch.ranks(sort.ranking())),
        ranked -> {
          Iterator<byte[]> ranks = ranked.getValue().iterator();
          ranked.getKey().forEach((data, at) -> sorter.add(ranks.next(), data, at));
        });
    sorter.finish(pages);
  }

  @SuppressWarnings("ReferenceEquality") // the signal of an outer LIMIT passes through
  private void limit(BatchPlan.Limit limit, Consumer<Page> pages) {
    PageBuilder out = new PageBuilder(pages);
    Enough enough = new Enough();
    long[] seen = {0};
    try {
      run(
          limit.input(),
          Batch::passOn,
          page ->
              page.forEach(
                  (data, at) -> {
                    long place = seen[0]++ - limit.offset();
                    if (place >= 0 && place < limit.limit()) {
                      out.accept(data, at);
                    }
                    if (place + 1 >= limit.limit()) {
                      throw enough;
                    }
                  }));
    } catch (Enough signal) {
      if (signal != enough) {
        throw signal;
      }
    }
    out.flush();
  }
}
