package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.syntax.Window;
import io.windrow.core.error.Position;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.frame.Ahead;
import io.windrow.execution.frame.Frame;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Builds {@code lag}, {@code lead} and the ranks from aggregates. They pass over the window's own
 * frame.
 */
final class RowFunctions {
  static final Set<String> NAMES =
      Set.of("lead", "row_number", "rank", "dense_rank", "percent_rank", "cume_dist", "ntile");

  private static final String RANK = "a rank places a row among all rows of its partition";
  private static final Frame WHOLE = Frame.of(new Ahead(false, -Frame.UNBOUNDED, Frame.UNBOUNDED));
  private static final Expr ONE = new Expr.Constant(1L, ScalarType.BIGINT);

  /** Adds an aggregate over the window's rows, and gives its result for each row. */
  interface Aggregator {
    Expr.Symbol over(Frame frame, @Nullable String looksAhead, AggregateUse use);
  }

  private final Window.Definition window;
  private final WindowOrder order;
  private final Aggregator aggregator;
  private final Calls calls;
  private final AggregateUse use;
  private final Position position;
  private final @Nullable String looksAhead;

  RowFunctions(
      Window.Definition window,
      WindowOrder order,
      Aggregator aggregator,
      Calls calls,
      AggregateUse use) {
    this.window = window;
    this.order = order;
    this.aggregator = aggregator;
    this.calls = calls;
    this.use = use;
    position = use.position();
    looksAhead =
        switch (use.name()) {
          case "lag", "at", "row_number" -> null;
          case "lead" -> "lead reads a later row";
          default -> RANK;
        };
  }

  /** The value for each row, over symbols of the window's results and of its input. */
  Expr value() {
    String name = use.name();
    if (looksAhead != null
        && window.attributes().contains(Window.Attribute.INSTANCE_NOT_IN_WINDOW)) {
      throw Errors.invalid(position, name + " cannot be used with INSTANCE_NOT_IN_WINDOW");
    }
    if (Set.of("lag", "at", "lead").contains(name)) {
      return neighbour();
    }
    if (use.arguments().size() != (name.equals("ntile") ? 1 : 0)) {
      throw Errors.invalid(
          position,
          name + (name.equals("ntile") ? " takes the number of tiles" : " takes no arguments"));
    }
    if (!Set.of("row_number", "ntile").contains(name)
        && (order.items().isEmpty() || !window.unions().isEmpty())) {
      throw Errors.invalid(position, name + " needs a window with ORDER BY and without UNION");
    }
    return ifOrdered(
        switch (name) {
          case "row_number" -> rowNumber();
          case "rank" -> rank();
          case "dense_rank" -> over(Frame.all(true), "count_where", differsFrom(behind(1)));
          case "percent_rank" ->
              call(
                  "/",
                  call("-", rank(), ONE),
                  call("maximum", call("-", over(WHOLE, "count"), ONE), ONE));
          case "cume_dist" ->
              call(
                  "/",
                  over(
                      Frame.of(new Ahead(false, 0, Frame.UNBOUNDED)),
                      "min_where",
                      rowNumber(),
                      differsFrom(ahead(1))),
                  over(WHOLE, "count"));
          default -> tile();
        });
  }

  private Expr neighbour() {
    List<Expr> arguments = use.arguments();
    if (use.name().equals("at")
        ? arguments.size() != 2
        : arguments.isEmpty() || arguments.size() > 3) {
      throw Errors.invalid(
          position,
          use.name()
              + " takes a value and the number of rows to go "
              + (looksAhead == null ? "back" : "on")
              + (use.name().equals("at") ? "" : ", and then a default"));
    }
    long offset =
        arguments.size() == 1
            ? 1
            : Frames.count(arguments.get(1), "the offset of " + use.name(), position);
    if (offset == 0) {
      return ifOrdered(WindowBinder.onCurrentRow(arguments.get(0)));
    }
    Frame frame = looksAhead == null ? Frames.ofLag(window, offset) : ahead(offset);
    Expr value = over(frame, "last_value", arguments.get(0));
    return arguments.size() < 3
        ? value
        : new Conditions(calls, position)
            .choice(
                List.of(call(">=", over(frame, "count"), ONE)),
                List.of(value, WindowBinder.onCurrentRow(arguments.get(2))));
  }

  private static Frame behind(long rows) {
    return new Frame(0, Frame.UNBOUNDED, rows - 1, 1, false);
  }

  private static Frame ahead(long rows) {
    return Frame.of(new Ahead(false, rows, rows));
  }

  private Expr rowNumber() {
    return over(Frame.all(true), "count");
  }

  private Expr rank() {
    return over(Frame.all(true), "max_where", rowNumber(), differsFrom(behind(1)));
  }

  /** Whether a row's order values are not those of the one row of the frame. */
  private Expr differsFrom(Frame neighbour) {
    return Conditions.logical(
        false,
        order.items().stream()
            .map(item -> call("is_distinct_from", item, over(neighbour, "last_value", item)))
            .toList());
  }

  /** The first tiles have one row more than the others. */
  private Expr tile() {
    long count = Frames.count(use.arguments().get(0), "the number of tiles", position);
    if (count == 0) {
      throw Errors.invalid(position, "ntile needs at least one tile");
    }
    Expr tiles = new Expr.Constant(count, ScalarType.BIGINT);
    Expr before = call("-", rowNumber(), ONE);
    Expr small = call("div", over(WHOLE, "count"), tiles);
    Expr large = call("%", over(WHOLE, "count"), tiles);
    return call(
        "+",
        ONE,
        new Conditions(calls, position)
            .choice(
                List.of(call("<", before, call("*", large, call("+", small, ONE)))),
                List.of(
                    call("div", before, call("+", small, ONE)),
                    call("div", call("-", before, large), call("maximum", small, ONE)))));
  }

  private Expr ifOrdered(Expr value) {
    return Exprs.onlyIf(Exprs.isNotNull(order.time()), value);
  }

  private Expr over(Frame frame, String aggregate, Expr... arguments) {
    return aggregator.over(
        frame, looksAhead, new AggregateUse(aggregate, List.of(arguments), position));
  }

  private Expr call(String function, Expr... arguments) {
    return calls.scalar(function, position, arguments);
  }
}
