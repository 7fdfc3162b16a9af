package io.windrow.aggregator;

import static java.util.Objects.requireNonNull;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.frame.FramePlace;
import io.windrow.execution.frame.Movement;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.frame.Slides;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A frame that moves along a key with its requests, by subtract-and-evict. It keeps the entries of
 * its rows, so it takes back exactly what it added, whatever happens to the timeline. For one
 * thread at a time.
 */
final class Slider {
  /** An entry's object, position and array, and its likely share of the accumulators. */
  private static final int ENTRY_BYTES = 96;

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Entry(FramePlace position, byte[] row) {}

  private final Window window;
  private final List<RowProjection> projections;
  private final List<RowWriter> writers;
  private final Movement.Slide slide;
  private final Accumulator[] accumulators;
  private final Tuple tuple = new Tuple(2);
  private final Deque<Entry> inFrame = new ArrayDeque<>();

  /** The newest rows, which a frame that ends some rows back has not reached yet. */
  private final Deque<Entry> skipped = new ArrayDeque<>();

  private final FramePlace origin;
  private FramePlace readUpTo;
  private long time = Long.MIN_VALUE;
  private @Nullable Version version;
  private long bytes;

  /** It will know no rows before {@code origin}. */
  Slider(Window window, FramePlace origin) {
    this.window = window;
    this.origin = origin;
    Slides slides = window.fragment.slides().get();
    projections = slides.entries();
    writers = projections.stream().map(projection -> new RowWriter(projection.layout())).toList();
    slide = slides.movements().get(window.number);
    accumulators = window.aggregator.newSliding();
    readUpTo = origin;
  }

  long bytes() {
    return bytes;
  }

  /**
   * Moves to the frame of a request. It fails, and is of no further use, if the request is earlier
   * than the last, if rows came or went inside the frame, or if it outgrows {@code mostBytes}.
   */
  boolean moveTo(Probe current, MergedRows rows, long mostBytes) {
    FramePlace end = window.end(current);
    if (current.time() < time || readUpTo.isAfter(end)) {
      return false;
    }
    time = current.time();
    Version old = version;
    version = rows.version();
    FramePlace known = readUpTo;
    FramePlace start = window.start(current);
    evictBefore(start);
    for (rows.forwardFrom(readUpTo.max(start)); bytes <= mostBytes && rows.advance(end); ) {
      add(rows.position(), rows.tuple());
      evictBefore(start);
    }
    FramePlace reach = reach(current);
    return bytes <= mostBytes
        && !origin.isAfter(reach)
        && (old == null
            || !known.isAfter(reach)
            || !old.staleAt(version, window).touches(reach, known));
  }

  private void add(FramePlace position, Tuple stored) {
    RowWriter writer = writers.get(position.input());
    projections.get(position.input()).values().write(stored, writer);
    Entry entry = new Entry(position, writer.finish());
    bytes += ENTRY_BYTES + entry.row().length;
    readUpTo = position.next();
    skipped.add(entry);
    if (skipped.size() > window.frame.skipped(rows())) {
      inFrame.add(skipped.element());
      feed(slide.add(), skipped.remove().row(), 0);
    }
  }

  private long rows() {
    return (long) inFrame.size() + skipped.size();
  }

  private void evictBefore(FramePlace start) {
    while (!inFrame.isEmpty()
        && (inFrame.size() > window.frame.held(rows())
            || start.isAfter(inFrame.element().position()))) {
      byte[] row = inFrame.remove().row();
      feed(slide.evict(), row, 0);
      bytes -= ENTRY_BYTES + row.length;
    }
  }

  private void feed(Feeder feeder, byte[] data, int at) {
    tuple.set(Feeder.ROW, data, at);
    feeder.feed(tuple, accumulators);
  }

  /** How far back the frame goes. */
  FramePlace reach(Probe current) {
    return !inFrame.isEmpty() && rows() >= window.frame.depth()
        ? inFrame.element().position()
        : window.start(current);
  }

  /** The request row only visits. If it is stored later, it comes like any other row. */
  void write(Probe current, RowWriter out) {
    if (window.frame.withCurrentRow()) {
      feed(slide.add(), current.data(), current.offset());
    }
    window.aggregator.write(accumulators, current.time(), out);
    if (window.frame.withCurrentRow()) {
      feed(requireNonNull(slide.undo()), current.data(), current.offset());
    }
  }
}
