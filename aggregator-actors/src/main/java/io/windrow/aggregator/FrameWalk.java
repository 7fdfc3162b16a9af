package io.windrow.aggregator;

import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.row.RowWriter;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.frame.Frame;
import io.windrow.execution.frame.FramePlace;
import io.windrow.execution.frame.Probe;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Computes one frame for one request. It goes back from the frame's end and covers the frame with
 * the coarsest buckets that fit and are not stale; what they leave is read as rows. It holds no
 * rows, so a frame may be larger than the heap.
 */
final class FrameWalk {
  private static final long UNCOUNTED = -1;

  /** Merging this many bytes of state costs about as much as adding a row. */
  private static final int STATE_BYTES_PER_ROW = 64;

  /** A bucket, or else the rows of a range. */
  private record Piece(@Nullable Bucket bucket, FramePlace start, FramePlace end, long rows) {}

  private final Window window;
  private final MergedRows rows;
  private final Probe current;
  private final FramePlace start;
  private final FramePlace end;
  private final List<Piece> newestFirst = new ArrayList<>();
  private final Frame frame;

  /** How many rows lie between the frame's end and where the walk has come to. */
  private long passed;

  private long rowsRead;
  private long rowsMerged;
  private long bytesMerged;

  FrameWalk(Window window, MergedRows rows, Probe current) {
    this.window = window;
    this.rows = rows;
    this.current = current;
    start = window.start(current);
    end = window.end(current);
    frame = window.frame;
  }

  /** Writes the results, unless a write changed rows between their counting and their reading. */
  boolean write(@Nullable Hierarchy hierarchy, RowWriter out) {
    if (hierarchy != null) {
      cover(hierarchy.root(), FramePlace.LAST, hierarchy.version().staleAt(rows.version(), window));
    }
    coverWithRows(start, hierarchy == null ? end : end.min(hierarchy.root().start()));
    Accumulator[] accumulators = window.aggregator.newGrowing();
    rows.tuple().set(Feeder.CURRENT, current.data(), current.offset());
    for (int i = newestFirst.size() - 1; i >= 0; i--) {
      if (!feed(newestFirst.get(i), accumulators)) {
        return false;
      }
    }
    if (frame.withCurrentRow()) {
      rows.tuple().set(Feeder.ROW, current.data(), current.offset());
      window.aggregator.add().feed(rows.tuple(), accumulators);
    }
    window.aggregator.write(accumulators, current.time(), out);
    return true;
  }

  private void cover(Bucket bucket, FramePlace bucketEnd, Stale stale) {
    if (isFull() || !end.isAfter(bucket.start()) || !bucketEnd.isAfter(start)) {
      return;
    }
    boolean whole =
        !start.isAfter(bucket.start())
            && !bucketEnd.isAfter(end)
            && !stale.touches(bucket.start(), bucketEnd);
    if (whole && skips(bucket.rows())) {
      passed += bucket.rows();
    } else if (whole && holds(bucket.rows()) && bucket.state() != null) {
      passed += bucket.rows();
      newestFirst.add(new Piece(bucket, bucket.start(), bucketEnd, bucket.rows()));
    } else if (bucket.parts().isEmpty()) {
      coverWithRows(start.max(bucket.start()), end.min(bucketEnd));
    } else {
      for (int part = bucket.parts().size() - 1; part >= 0; part--) {
        cover(bucket.parts().get(part), bucket.endOf(part, bucketEnd), stale);
      }
    }
  }

  private void coverWithRows(FramePlace from, FramePlace to) {
    if (isFull() || !to.isAfter(from)) {
      return;
    }
    if (frame.holdsAll()) {
      newestFirst.add(new Piece(null, from, to, UNCOUNTED));
      return;
    }
    for (rows.backFrom(to); skips(1) && rows.advance(from); passed++) {
      rowsRead++;
    }
    if (holds(1) && rows.advance(from)) {
      FramePlace afterNewest = rows.position().next();
      long count = 1;
      while (holds(count + 1) && rows.advance(from)) {
        count++;
      }
      passed += count;
      newestFirst.add(new Piece(null, isFull() ? rows.position() : from, afterNewest, count));
    }
  }

  /** Whether the frame passes over all of the next so many rows. */
  private boolean skips(long next) {
    return frame.skipped(passed + next) - frame.skipped(passed) == next;
  }

  /** Whether it holds them all. */
  private boolean holds(long next) {
    return frame.held(passed + next) - frame.held(passed) == next;
  }

  private boolean isFull() {
    return passed >= frame.depth();
  }

  private boolean feed(Piece piece, Accumulator[] accumulators) {
    Bucket bucket = piece.bucket();
    if (bucket != null) {
      bucket.mergeInto(accumulators);
      rowsMerged += bucket.rows();
      bytesMerged += bucket.stateBytes();
      return true;
    }
    long count = 0;
    for (rows.forwardFrom(piece.start()); rows.advance(piece.end()); count++) {
      rows.feed(accumulators);
    }
    rowsRead += count;
    return piece.rows() == UNCOUNTED || piece.rows() == count;
  }

  /** How far back the frame went. */
  FramePlace reach() {
    return !isFull() || newestFirst.isEmpty()
        ? start
        : newestFirst.get(newestFirst.size() - 1).start();
  }

  long rowsRead() {
    return rowsRead;
  }

  long rowsInFrame() {
    return rowsRead + rowsMerged;
  }

  /** What it cost, in rows. */
  long work() {
    return rowsRead + bytesMerged / STATE_BYTES_PER_ROW;
  }
}
