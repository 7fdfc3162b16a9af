package io.windrow.execution.request;

import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import io.windrow.execution.frame.FrameInput;
import io.windrow.execution.frame.FrameScan;
import io.windrow.execution.frame.Frames;
import io.windrow.execution.frame.LongFrames;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.frame.Slides;
import io.windrow.execution.frame.Ties;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Computes frames over one key's stored rows. The reply is the row of results.
 *
 * @param slides generates its code at the first call, since few frames ever slide online
 */
public record WindowFragment(
    Frames frames, List<FrameInput> inputs, List<StoredRows> rows, Supplier<Slides> slides)
    implements Fragment {
  @Override
  public byte[] evaluate(KeyHistory history, byte[] input) {
    return evaluate(history, input, LongFrames.NONE);
  }

  public byte[] evaluate(KeyHistory history, byte[] input, LongFrames longFrames) {
    @Nullable RowCursor[] cursors = open(history);
    try {
      Probe probe = new Probe(input);
      boolean replaces = probe.replaced() != Probe.NOTHING_REPLACED;
      if (replaces) {
        Arrays.setAll(cursors, i -> WithoutReplaced.of(cursors[i], probe));
      }
      Ties ties = frames.ties();
      RowCursor stored = ties == null ? null : WithRequestRow.of(cursors[0], probe, 0);
      if (ties != null && stored != null) {
        if (ties.matterEarlier()
            || (stored.seekAtOrBefore(probe.time(), Long.MAX_VALUE)
                && stored.time() == probe.time())) {
          return ties.results(
              frames,
              Ties.reached(
                  frames,
                  stored,
                  inputs.get(0).filter(),
                  slides.get().entries().get(0),
                  probe.time()),
              probe);
        }
      }
      if (!probe.hasRequestRow() && !replaces) {
        return FrameScan.results(frames, inputs, cursors, probe, longFrames);
      }
      // Buckets hold the stored rows, no more and no fewer. So a frame is scanned if the request
      // row
      // is among its earlier rows, or replaces one.
      Arrays.setAll(cursors, i -> WithRequestRow.of(cursors[i], probe, i));
      return FrameScan.results(frames, inputs, cursors, probe, LongFrames.NONE);
    } finally {
      close(cursors);
    }
  }

  /** For each input a cursor, or null if it has no rows. The caller has to {@link #close} them. */
  public @Nullable RowCursor[] open(KeyHistory history) {
    @Nullable RowCursor[] cursors = new RowCursor[rows.size()];
    try {
      for (int i = 0; i < cursors.length; i++) {
        cursors[i] = rows.get(i).open(history);
      }
      return cursors;
    } catch (RuntimeException e) {
      close(cursors);
      throw e;
    }
  }

  public static void close(@Nullable RowCursor[] cursors) {
    for (RowCursor cursor : cursors) {
      if (cursor != null) {
        cursor.close();
      }
    }
  }
}
