package io.windrow.compiler.planner;

import com.google.common.base.Suppliers;
import io.windrow.compiler.DeepStack;
import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.shape.WindowShape;
import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Compact;
import io.windrow.core.aggregate.Mergeable;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.aggregate.State;
import io.windrow.core.row.RowLayout;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.frame.Movement;
import io.windrow.execution.frame.Slides;
import io.windrow.execution.frame.Ties;
import io.windrow.execution.known.KnownFrame;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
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

  Supplier<List<KnownFrame>> known() {
    return Suppliers.memoize(
        () -> DeepStack.call(() -> window.frames().values().stream().map(this::known).toList()));
  }

  /** What the state of an aggregate can do. */
  private enum Skill {
    NONE,
    MERGES,
    RETRACTS,
    BOTH;

    static Skill of(AggregateCall call) {
      if (new States(List.of(call)).isCorrelated()) {
        return NONE;
      }
      State state = call.aggregation().state();
      Accumulator growing = state.growing().get();
      if (state.sliding().get() instanceof Retractable) {
        return growing instanceof Compact ? BOTH : RETRACTS;
      }
      return growing instanceof Mergeable ? MERGES : NONE;
    }
  }

  private KnownFrame known(List<AggregateCall> calls) {
    Map<Skill, List<AggregateCall>> bySkill =
        calls.stream()
            .collect(Collectors.groupingBy(Skill::of, LinkedHashMap::new, Collectors.toList()));
    List<KnownFrame.Part> parts = new ArrayList<>();
    bySkill.forEach(
        (skill, some) -> {
          States part = new States(some);
          parts.add(
              new KnownFrame.Part(
                  part.aggregator(generator, entryFields::resolve),
                  Fields.layout(some.stream().map(AggregateCall::result).toList()),
                  way(skill, part)));
        });
    return new KnownFrame(
        parts, calls.stream().map(Skill::of).map(List.copyOf(bySkill.keySet())::indexOf).toList());
  }

  private KnownFrame.Way way(Skill skill, States part) {
    if (skill == Skill.NONE || skill == Skill.MERGES) {
      return skill == Skill.NONE ? new KnownFrame.Rescan() : new KnownFrame.Merge();
    }
    Movement.Slide slide = slide(part, false);
    return new KnownFrame.Retract(slide.add(), slide.evict(), skill == Skill.BOTH);
  }

  List<List<Sharing>> sharing() {
    return states.stream().map(States::sharing).toList();
  }
}
