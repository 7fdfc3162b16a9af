package io.windrow.compiler.hazard;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Linear;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.hazard.EventTimes.EventTime;
import io.windrow.compiler.parse.SqlText;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import java.util.List;

/** Words the hazards that have to do with time. */
final class Wording {
  private Wording() {}

  /** A join that is not kept to rows that had happened. {@code bounded} says whether it tries. */
  static Hazard join(Relation.Join join, RowTimes left, RowTimes right, boolean bounded) {
    return unbounded(name(join), join.position(), left, right, bounded);
  }

  private static Hazard unbounded(
      String step, Position position, RowTimes left, RowTimes right, boolean bounded) {
    String subject = "the " + step + " of " + right.table().name();
    EventTime own = left.eventTime();
    EventTime other = right.eventTime();
    if (own == null || other == null) {
      return new Hazard(
          Hazard.Kind.UNORDERED,
          position,
          subject
              + " can see the future in a backfill, and table "
              + (own == null ? left : right).table().name()
              + " has no time to bound it by; give it a timestamp, and compare the two in the condition");
    }
    String fix =
        left.table().id() == right.table().id()
            ? "compare the two sides' " + own.text() + " with <"
            : "add AND "
                + qualified(right)
                + (other.isDay()
                    ? " < " + (own.isDay() ? qualified(left) : "date(" + qualified(left) + ")")
                    : " <= " + qualified(left))
                + " to its condition"
                + unit(own, other);
    return new Hazard(
        other.isDay() || (!bounded && own.isInstant() != other.isInstant())
            ? Hazard.Kind.UNORDERED
            : Hazard.Kind.FUTURE,
        position,
        subject
            + (bounded
                ? " is not bounded by the event times, "
                    + qualified(right)
                    + " and "
                    + qualified(left)
                : " has no bound on time")
            + ", so a backfill sees the future: it can join a row that a request at that moment could not have seen; "
            + fix);
  }

  /** Seconds that are compared with milliseconds would satisfy the bound, and bound nothing. */
  private static String unit(EventTime own, EventTime other) {
    EventTime number = own.isInstant() ? other : own;
    return own.isInstant() == other.isInstant() || !number.text().equals(number.column())
        ? ""
        : ", with " + number.column() + " * 1000L if that holds seconds";
  }

  static Hazard wholeTable(Position position, String step) {
    return new Hazard(
        Hazard.Kind.FUTURE,
        position,
        step
            + " reads a subquery that groups, sorts or limits a whole table, so a backfill sees the future; use a window in it");
  }

  static Hazard ties(Position position, String step, RowTimes rows, String fix) {
    return new Hazard(
        Hazard.Kind.TIES,
        position,
        step
            + " reads rows of "
            + rows.table().name()
            + " that have the request's own time. If times repeat in a key, a backfill sees such a row from the future, and a request cannot; "
            + fix);
  }

  /** A union whose rows may come after the current row although their order value does not. */
  static Hazard union(Relation.Windowed window, RowTimes own, RowTimes union) {
    if (window.kind() == Relation.Windowed.Kind.SUBQUERY) {
      return unbounded(
          "subquery", window.position(), own, union, !(window.order() instanceof Expr.Constant));
    }
    EventTime time = union.eventTime();
    boolean ordered = own.eventTime() != null && time != null && !time.isDay();
    return new Hazard(
        ordered ? Hazard.Kind.FUTURE : Hazard.Kind.UNORDERED,
        window.position(),
        "the UNION of "
            + union.table().name()
            + " in a window "
            + orderOf(window)
            + " can hold rows that happened after the current one, so a backfill sees the future; "
            + (ordered
                ? "order by the event times, " + qualified(own) + " and " + qualified(union)
                : own.eventTime() != null
                        && time != null
                        && !own.eventTime().isDay()
                        && Linear.bare(window.order()).type() != ScalarType.DATE
                    ? "order its rows by the end of their day, timestamp(" + time.text() + ") + 1d"
                    : "order by a timestamp, or add EXCLUDE CURRENT_TIME"));
  }

  static Hazard windowOrder(Relation.Windowed window, RowTimes rows) {
    return new Hazard(
        Hazard.Kind.FILE_ORDER,
        window.position(),
        "the rows of "
            + rows.table().name()
            + " in a window "
            + orderOf(window)
            + " are not in the order of their event time, so a backfill can see the future, and depends on the order of its files; "
            + (rows.eventTime() == null
                ? "order by a time of that table"
                : "order by "
                    + qualified(rows)
                    + ", or make the order value the TS of the table's first index if rows arrive in its order"));
  }

  static Hazard joinOrder(Relation.Join join, RowTimes right) {
    return new Hazard(
        Hazard.Kind.FILE_ORDER,
        join.position(),
        "the "
            + name(join)
            + " of "
            + right.table().name()
            + (!join.last()
                ? " gives its matches in the order of arrival"
                : join.order() == null
                    ? " picks the last row to arrive"
                    : " picks the last to arrive among equal values of its ORDER BY")
            + ", so a backfill differs unless its files are in the order of time; "
            + (!join.last()
                ? "use a LAST JOIN with ORDER BY "
                : join.order() == null ? "write ORDER BY " : "end its ORDER BY with ")
            + qualified(right));
  }

  static Hazard uniqueId(Position position, Table table, List<String> id) {
    return new Hazard(
        Hazard.Kind.UNIQUE_ID,
        position,
        "sub-selects of "
            + table.name()
            + " are joined back on "
            + String.join(", ", id)
            + ", which must be unique in it: a request takes each match to be its own row. To join an earlier row, add ORDER BY and a bound on time with <");
  }

  static Hazard asOf(Position position, String step, Table table) {
    return new Hazard(
        Hazard.Kind.AS_OF,
        position,
        step
            + " reads "
            + table.name()
            + " for stored rows. A backfill takes it as it was known at each of those, and a request as it is known now, so they differ where its rows come late or are corrected; store the value with the row, or compute it for the request row only");
  }

  static Hazard onlyLater(Relation.Join join, Table table) {
    return new Hazard(
        Hazard.Kind.FUTURE,
        join.position(),
        "the "
            + name(join)
            + " of "
            + table.name()
            + " asks for later rows, and with known_at sees only those that were known already; for labels, use a subquery with an aggregate, or a window with FOLLOWING");
  }

  static Hazard limit(Relation.Limited limited) {
    return new Hazard(
        Hazard.Kind.LIMIT,
        limited.position(),
        "LIMIT cuts a backfill short, but every request gets its row; leave it out");
  }

  static Hazard now(Position position) {
    return new Hazard(
        Hazard.Kind.NOW,
        position,
        "now() is the time at which a backfill runs, for all of its rows, so it differs from what their requests saw; use the row's own time, in a column with DEFAULT now()");
  }

  static String name(Relation.Join join) {
    return join.name();
  }

  /** The rows in a window's frames that are not its input's. */
  static String others(Relation.Windowed window) {
    return window.kind() == Relation.Windowed.Kind.SUBQUERY ? "the subquery" : "a window's UNION";
  }

  private static String orderOf(Relation.Windowed window) {
    return window.order() instanceof Expr.Constant
        ? "without an order"
        : "ordered by " + ExprText.of(Linear.bare(window.order()));
  }

  private static String qualified(RowTimes rows) {
    String time = requireNonNull(rows.eventTime()).text();
    return time.contains("(") || time.contains(" ")
        ? time
        : SqlText.name(((Relation.Scan) rows.path().source()).knownAs()) + "." + time;
  }
}
