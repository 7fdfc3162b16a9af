package io.windrow.execution.plan;

import com.google.common.collect.SetMultimap;
import io.windrow.core.catalog.Holders;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.type.Column;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.Aggregator;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.frame.Movement;
import io.windrow.execution.join.Matcher;
import io.windrow.execution.known.KnownFrame;
import io.windrow.execution.order.Ranking;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A query over whole tables, for a backfill or a preview.
 *
 * @param warnings where the query may not mean what its author thinks
 * @param hazards why serving could differ from its results, which matters if they are training data
 * @param inMillis by the ids of their tables, the columns of integers that the query takes for
 *     epoch milliseconds
 */
public record BatchPlan(
    List<Column> columns,
    Pipeline root,
    List<Table> tables,
    List<String> warnings,
    List<String> hazards,
    SetMultimap<Long, String> inMillis,
    ClassCounts classes,
    Knowledge knowledge) {
  /** Both kinds of warning. */
  public List<String> allWarnings() {
    return Stream.concat(warnings.stream(), hazards.stream()).toList();
  }

  /** A flow and the row that it ends in. */
  public record Pipeline(Flow<Source, Step> flow, RowProjection output) {}

  /** A flow that ends in a window, a join or a grouping. */
  public record Input(Flow<Source, Step> flow, Keyed keyed) {}

  public sealed interface Source {}

  /**
   * What it takes to tell which rows stand, and which a row can see.
   *
   * @param timed whether a table has known_at, so that all rows carry their moments
   * @param resolved whether the tables give one row for each primary key, as the online ones do
   * @param clocks by the ids of the tables without known_at, what gives a row's event time
   */
  public record Knowledge(boolean timed, boolean resolved, Map<Long, Supplier<Indexer>> clocks) {}

  /**
   * A table's rows in the order of arrival. All but the table are hints, which a reader may ignore.
   *
   * @param parts online, what to read of which indexes. A row can be in several parts
   * @param filter rows that fail it are dropped later anyway
   * @param ordered false when the order of the rows cannot change the result
   * @param wanted how many rows that pass the filter are enough
   */
  public record TableScan(
      Table table, List<Part> parts, Condition filter, boolean ordered, long wanted)
      implements Source {
    /** Every row. */
    public static TableScan of(Table table) {
      return new TableScan(
          table,
          Holders.of(table).stream().map(index -> new Part(index, null)).toList(),
          Condition.ALWAYS,
          true,
          Long.MAX_VALUE);
    }

    public boolean passes(byte[] data, int at) {
      Tuple tuple = new Tuple(1);
      tuple.set(0, data, at);
      return filter.test(tuple);
    }
  }

  /** The only keys of an index whose rows can pass the filter, or null for all. */
  public record Part(Index index, @Nullable List<Key> keys) {}

  public record SingleRow() implements Source {}

  /** A row of the keys, which are the first columns of an entry, and then the aggregates. */
  public record Grouping(
      Input input, int keyCount, Aggregator aggregator, RowLayout layout, Supplier<Outline> outline)
      implements Source {}

  /** A stable sort, of which only the first {@code wanted} rows are used. */
  public record Sort(Pipeline input, Ranking ranking, long wanted, Supplier<Outline> outline)
      implements Source {}

  public record Limit(Pipeline input, long limit, long offset) implements Source {}

  public record Concatenation(List<Pipeline> inputs) implements Source {}

  /** A step that puts a row of {@code layout} into {@code slot}. */
  public sealed interface Step {
    int slot();

    Keyed own();

    RowLayout layout();
  }

  /**
   * The frames of one key and order.
   *
   * @param looksAhead whether it reads later rows on purpose. It then sees the rows that stand in
   *     the end, and only those get results
   * @param known generates its code at the first call
   */
  public record WindowStep(
      int slot,
      Keyed own,
      List<Input> unions,
      Frames frames,
      List<Movement> movements,
      boolean inputInFrames,
      boolean looksAhead,
      Supplier<List<KnownFrame>> known,
      Supplier<Outline> outline)
      implements Step {
    @Override
    public RowLayout layout() {
      return frames.results();
    }
  }

  /** The slot gets the matching candidate as it is. */
  public record JoinStep(
      int slot, Keyed own, Input candidates, Matcher matcher, Supplier<Outline> outline)
      implements Step {
    @Override
    public RowLayout layout() {
      return candidates.keyed().row().layout();
    }
  }
}
