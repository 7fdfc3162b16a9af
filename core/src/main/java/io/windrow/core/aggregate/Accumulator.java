package io.windrow.core.aggregate;

/**
 * The state of one or more aggregates over a run of rows. Not thread-safe.
 *
 * <p>The class is public and has public {@code add} methods, which generated code calls directly,
 * once per row, from the oldest row to the newest. An {@code add} has one parameter per input, in
 * the input's {@link Lane}; a row with a NULL input is skipped. A parameter may instead be
 * {@code @Nullable Object}, which takes the input boxed in its own carrier, and takes NULL too.
 *
 * <p>Reading a result changes nothing. However the same rows came to be in a state, by adding,
 * removing or merging, its results have the same bits.
 */
public interface Accumulator {
  /** Returns to the state over no rows. */
  void reset();
}
