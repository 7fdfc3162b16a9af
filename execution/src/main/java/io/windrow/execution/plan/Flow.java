package io.windrow.execution.plan;

import io.windrow.execution.code.Condition;
import io.windrow.execution.code.RowProjection;
import java.util.List;
import java.util.function.Supplier;

/**
 * A source's rows on their way through filters, computations, windows and joins. The source's row
 * is in slot 0 of a tuple, and each step that adds columns has a slot of its own.
 *
 * @param <S> the kind of source
 * @param <K> the kind of step that needs the other rows of a key
 */
public record Flow<S, K>(S source, List<Stage<K>> stages, int slotCount) {
  /** The local steps run in turn; then the keyed ones, which are independent, run side by side. */
  public record Stage<K>(List<Local> local, List<K> keyed) {}

  /** A step that needs nothing but its tuple. */
  public sealed interface Local {
    /** What the step computes, for EXPLAIN. */
    Supplier<Outline> outline();
  }

  /** Computes values that are used more than once. */
  public record Compute(int slot, RowProjection row, Supplier<Outline> outline) implements Local {}

  public record Filter(Condition condition, Supplier<Outline> outline) implements Local {}
}
