package io.windrow.execution.plan;

import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.View;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.type.Column;
import io.windrow.execution.code.Condition;
import io.windrow.execution.code.Projection;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.TimeValue;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.FrameInput;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.join.Matcher;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A query for single rows of the request table.
 *
 * @param fragments what runs at keys. A step names its fragment by its place here, which is the
 *     same on every node
 * @param tables every table that the query names, the request table too
 * @param views every view that it names
 * @param readColumns the names of the columns of the request row on which a feature can depend
 * @param reads the indexes that it reads. It can run only if they all exist
 * @param primaryKey null unless the request table has one, and its stored rows are read
 * @param rules the names of the rewrites by which it was derived
 * @param warnings what the author should know, though the query can be served
 */
public record RequestPlan(
    List<Column> columns,
    Flow<Table, Step> flow,
    RowProjection output,
    List<Fragment> fragments,
    List<Table> tables,
    List<View> views,
    Set<String> readColumns,
    List<Read> reads,
    @Nullable PrimaryKey primaryKey,
    List<String> rules,
    List<String> warnings,
    ClassCounts classes) {
  public Table requestTable() {
    return flow.source();
  }

  /** Whether each request row gives exactly one row. */
  public boolean keepsRows() {
    return flow.stages().stream()
        .allMatch(
            stage ->
                stage.local().stream().noneMatch(Flow.Filter.class::isInstance)
                    && stage.keyed().stream().noneMatch(step -> step.kind() == Kind.LEFT_JOIN));
  }

  /** The indexes that have to be built before the query is planned again. */
  public List<Read> missingIndexes() {
    return reads.stream().filter(read -> !read.index().ready()).toList();
  }

  public Set<Long> indexIds() {
    return reads.stream().map(read -> read.index().id()).collect(Collectors.toSet());
  }

  public record Read(Table table, Index index) {}

  /** Where the row with the primary key of a request row is. */
  public record PrimaryKey(Read read, Projection key) {}

  /**
   * A window or a join. Its reply is any number of rows of {@code layout}; none stands for a row of
   * NULLs.
   */
  public record Step(
      int slot, Kind kind, Keyed own, RowLayout layout, Access access, Supplier<Outline> outline) {}

  public enum Kind {
    WINDOW,
    LAST_JOIN,
    LEFT_JOIN
  }

  public sealed interface Access {}

  /**
   * One message to the key. The work is done where the rows are, and values come back.
   *
   * @param requestRow places the request row in each input that it can be a row of
   */
  public record AtKey(int fragment, List<Read> reads, List<Placement> requestRow)
      implements Access {
    public long databaseId() {
      return reads.get(0).table().database().id();
    }
  }

  /** A window whose rows need other keys, so that they have to be fetched. */
  public record GatheredWindow(List<Slice> slices, Frames frames, List<FrameInput> inputs)
      implements Access {}

  /**
   * The same for a join. Each slice is a branch of a UNION ALL.
   *
   * @param newestFirst whether the search in a slice can go back from its newest row, and end at
   *     the first match
   */
  public record GatheredJoin(List<Slice> slices, Matcher matcher, boolean newestFirst)
      implements Access {}

  /**
   * The rows of a relation for one key: a key's stored rows, each sent through a flow as a request
   * row is.
   *
   * @param indexKey computes the key to fetch from the asking tuple. It may be a part of the whole
   *     key
   * @param requestRow places the request row, if it belongs to this table and is to be seen here
   * @param exact whether each stored row of the index key gives exactly one row of the whole key
   * @param inOrder whether the index has the order of the relation's rows
   */
  public record Slice(
      Read read,
      Projection indexKey,
      @Nullable Placement requestRow,
      Flow<Table, Step> flow,
      Keyed output,
      boolean exact,
      boolean inOrder) {}

  /** Where a row belongs in the index of the input with this number, if it passes the filter. */
  public record Placement(int input, Projection key, TimeValue time, Condition filter) {
    public boolean holds(Tuple row, Key sought) {
      return filter.test(row) && key.key(row).equals(sought);
    }
  }
}
