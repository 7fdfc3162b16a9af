package io.windrow.compiler.planner;

import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.shape.JoinShape;
import io.windrow.compiler.shape.RowPath;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.type.ScalarType;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds the LAST JOINs that can pick, in a backfill, a row that came after the row it is joined to.
 */
final class JoinWarnings {
  private JoinWarnings() {}

  /**
   * The warning, with the condition that mends the join. A table that has no time is taken to be
   * constant.
   */
  static Optional<String> seesFuture(Relation.Join join, JoinShape shape) {
    RowPath right = shape.side().path();
    RowPath left = new RowPath(join.input(), List.of());
    if (!join.last()
        || !(right.source() instanceof Relation.Scan other)
        || !(left.source() instanceof Relation.Scan own)) {
      return Optional.empty();
    }
    Optional<String> rightTime =
        shape.isOrderedByTime() ? right.indexText(shape.side().time()) : timeOf(other.table());
    RowPath whole = shape.wholeSide();
    boolean bounded =
        shape.boundedFromAbove().stream()
            .anyMatch(value -> whole.indexText(value).equals(rightTime));
    boolean sameRow = own.table().equals(other.table()) && join.order() == null;
    return rightTime
        .filter(time -> !bounded && !sameRow)
        .flatMap(
            time ->
                timeOf(own.table())
                    .map(
                        ownTime ->
                            join.position()
                                + ": the LAST JOIN of "
                                + other.table().name()
                                + " has no bound on time, so a backfill sees the future: it can join a row that a request"
                                + " at that moment could not have seen; add AND "
                                + qualified(other.table(), time)
                                + " <= "
                                + qualified(own.table(), ownTime)
                                + " to its condition"));
  }

  /** The time of its first index that has one, or else its first timestamp. */
  private static Optional<String> timeOf(Table table) {
    return Stream.concat(
            table.indexes().stream().map(Index::time).filter(Objects::nonNull),
            table.columns().stream()
                .filter(column -> column.type() == ScalarType.TIMESTAMP)
                .map(column -> SqlText.name(column.name())))
        .findFirst();
  }

  private static String qualified(Table table, String time) {
    return time.contains("(") || time.contains(" ")
        ? time
        : SqlText.name(table.name()) + "." + time;
  }
}
