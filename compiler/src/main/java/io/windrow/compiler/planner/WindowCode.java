package io.windrow.compiler.planner;

import com.google.common.base.Suppliers;
import io.windrow.compiler.DeepStack;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.shape.WindowShape;
import io.windrow.core.row.RowLayout;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.frame.Movement;
import io.windrow.execution.frame.Slides;
import io.windrow.execution.frame.Ties;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Generates the code of a window, which is the same in both modes: its states and what feeds them.
 */
final class WindowCode {
  private final Generator generator;
  private final Relation.Windowed window;
  private final List<States> states;
  private final WindowShape shape;
  private final Fields entryFields;

  WindowCode(Generator generator, Relation.Windowed window) {
    this.generator = generator;
    this.window = window;
    states = window.frames().values().stream().map(States::new).toList();
    shape = new WindowShape(window);
    entryFields =
        withCurrentValues(
            new Fields().row(Feeder.ROW, shape.frameSymbols(), Fields.layout(shape.entry())));
  }

  private Fields withCurrentValues(Fields fields) {
    RowLayout layout = Fields.layout(shape.entry());
    for (int i = 0; i < shape.currentValues().size(); i++) {
      fields.define(
          shape.currentValues().get(i),
          Expr.Field.of(Feeder.CURRENT, layout, shape.frameSymbols().size() + i));
    }
    return fields;
  }

  Frames frames() {
    return new Frames(
        List.copyOf(window.frames().keySet()),
        states.stream().map(some -> some.aggregator(generator, entryFields::resolve)).toList(),
        Fields.layout(shape.results()),
        window.ties().isEmpty()
            ? null
            : new Ties(
                entryFields.ranking(window.ties(), generator),
                !window.frames().keySet().stream().allMatch(Frame::holdsAll)
                    || !states.stream().allMatch(States::isCommutative)));
  }

  /**
   * Feeders that read stored rows in place. {@code entry} is a side's entry, resolved to their
   * fields.
   */
  List<Feeder> feeders(List<Expr> entry) {
    Fields fields = withCurrentValues(new Fields());
    for (int i = 0; i < shape.frameSymbols().size(); i++) {
      fields.define(shape.frameSymbols().get(i), entry.get(i));
    }
    return states.stream()
        .map(some -> some.feeder(generator, States.Action.GROW, fields::resolve))
        .toList();
  }

  List<Movement> movements() {
    List<Frame> frames = List.copyOf(window.frames().keySet());
    return IntStream.range(0, frames.size())
        .mapToObj(i -> movement(frames.get(i), states.get(i)))
        .toList();
  }

  private Movement movement(Frame frame, States some) {
    boolean undoes =
        frame.withCurrentRow() && !Movement.currentRowStays(frame, window.inputInFrames());
    if (some.isCorrelated()) {
      return new Movement.Rescan();
    }
    if (frame.onlyGrows() && !undoes) {
      return new Movement.Grow();
    }
    return slide(some, undoes);
  }

  private Movement.Slide slide(States some, boolean undoes) {
    Function<States.Action, Feeder> feeder =
        action -> some.feeder(generator, action, entryFields::resolve);
    return new Movement.Slide(
        feeder.apply(States.Action.ADD),
        feeder.apply(States.Action.EVICT),
        undoes ? feeder.apply(States.Action.UNDO) : null);
  }

  /** {@code entries} has each input's entry, resolved to the fields of its stored rows. */
  Supplier<Slides> slides(List<List<Expr>> entries) {
    return Suppliers.memoize(
        () ->
            DeepStack.call(
                () ->
                    new Slides(
                        entries.stream().map(generator::row).toList(),
                        states.stream().map(some -> slide(some, true)).toList())));
  }

  List<List<Sharing>> sharing() {
    return states.stream().map(States::sharing).toList();
  }
}
