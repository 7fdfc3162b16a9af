package io.windrow.compiler.hazard;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.serving.ServingPlan;
import io.windrow.compiler.serving.ServingPlan.Input;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.error.Position;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.plan.Outline;
import io.windrow.execution.plan.RequestPlan;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges whether the indexes that serving reads still hold the rows that a backfill would read. */
final class Retention {
  /**
   * Which of a key's rows a step can need.
   *
   * @param oldest the earliest event time, as a distance from the request's
   * @param newestRows they are among so many of the key's newest, or {@link Frame#UNBOUNDED}
   */
  record Need(long oldest, long newestRows) {}

  /** A scan can be read by several windows, each through an index of its own. */
  private record Use(Position step, Expr.Symbol scan) {
    Use(Position step, Relation.Scan scan) {
      this(step, scan.columns().get(0));
    }
  }

  private final Map<Use, Input> inputs = new HashMap<>();
  private final Set<Set<Expr.Symbol>> sameRows = new HashSet<>();

  /** A query that cannot be served reads no index. */
  Retention(@Nullable ServingPlan serving) {
    if (serving != null) {
      collect(serving.request());
    }
  }

  private void collect(ServingPlan.Route route) {
    for (ServingPlan.Step step : route.steps()) {
      if (step instanceof ServingPlan.SameRow same) {
        sameRows.add(same.join().rightSymbols());
        collect(same.right());
      }
      if (step instanceof ServingPlan.Gathered gathered) {
        gathered.routes().forEach(this::collect);
      }
      if (step instanceof ServingPlan.Lookup lookup) {
        Position position =
            lookup.origin() instanceof Relation.Join join
                ? join.position()
                : ((Relation.Windowed) lookup.origin()).position();
        lookup.inputs().forEach(input -> inputs.put(new Use(position, input.scan()), input));
      }
    }
  }

  /** Whether serving computes the join's right side for the request row. */
  boolean isSameRow(Relation.Join join) {
    return sameRows.contains(join.rightSymbols());
  }

  /** How the step at this position reads the rows, if it does. */
  Optional<Input> input(Position step, RowTimes rows) {
    return Optional.ofNullable(inputs.get(new Use(step, (Relation.Scan) rows.path().source())));
  }

  /** {@code what} names the step, as in "a window (3 earlier rows)". */
  Optional<Hazard> check(Position step, RowTimes rows, Need need, String what) {
    Input input = input(step, rows).orElse(null);
    if (input == null || need.newestRows() == 0) {
      return Optional.empty();
    }
    Index index = input.read().index();
    Ttl ttl = index.effectiveTtl();
    if (ttl.keepsAll()) {
      return outlives(input.read(), step);
    }
    boolean byAge = ttl.millis() != 0 && ttl.millis() < age(input, rows, need);
    boolean byCount =
        ttl.rows() != 0
            && (!input.isExact() || !input.isInOrder() || ttl.rows() < need.newestRows());
    if (!(ttl.kind() == Ttl.Kind.ABSANDLAT ? byAge && byCount : byAge || byCount)) {
      return Optional.empty();
    }
    String keeps =
        Stream.of(
                byAge ? Frame.age(ttl.millis()) : "",
                byCount ? Outline.count(ttl.rows(), "row") : "")
            .filter(part -> !part.isEmpty())
            .collect(joining(" and "));
    return Optional.of(
        new Hazard(
            Hazard.Kind.TTL,
            step,
            "the TTL of index "
                + index.name()
                + " of "
                + rows.table().qualifiedName()
                + " ("
                + keeps
                + ") can remove rows that "
                + what
                + " reads, so requests can differ from a backfill; lengthen the TTL, or bound how far back the query reads"));
  }

  /** The greatest age, by the index's own time, of a row that is needed. */
  private static long age(Input input, RowTimes rows, Need need) {
    EventTimes.EventTime eventTime = rows.eventTime();
    Optional<RowTimes.Clock> clock =
        input.isInOrder()
            ? rows.clock(input.side().time())
            : eventTime != null && eventTime.text().equals(input.read().index().time())
                ? Optional.of(new RowTimes.Clock(false, 0))
                : Optional.empty();
    return clock
        .map(known -> -new Span(need.oldest(), 0).shifted(known.offset()).oldest())
        .orElse(Span.FAR);
  }

  /**
   * The first index is the table's own. If that keeps all rows, so does one that was built from it.
   */
  private static Optional<Hazard> outlives(RequestPlan.Read read, Position step) {
    Index index = read.index();
    return read.table().indexes().get(0).effectiveTtl().keepsAll()
        ? Optional.empty()
        : Optional.of(
            new Hazard(
                Hazard.Kind.INDEX_WITHOUT_TTL,
                step,
                "table "
                    + read.table().qualifiedName()
                    + " has a TTL, and its index on ("
                    + String.join(", ", index.keys())
                    + ") has none, so it keeps rows for good, and lacks those that expired before it was built; create it with a TTL before you deploy"));
  }
}
