package io.windrow.compiler.request;

import io.windrow.compiler.frame.FrameInput;
import io.windrow.compiler.frame.FrameScan;
import io.windrow.compiler.frame.Frames;
import io.windrow.compiler.frame.Probe;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.RowCursor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Computes frames over one key's stored rows. The reply is the row of results. */
public record WindowFragment(Frames frames, List<FrameInput> inputs, List<StoredRows> rows)
    implements Fragment {
  @Override
  public byte[] evaluate(KeyHistory history, byte[] input) {
    @Nullable RowCursor[] cursors = new RowCursor[rows.size()];
    try {
      for (int i = 0; i < cursors.length; i++) {
        cursors[i] = rows.get(i).open(history);
      }
      return FrameScan.results(frames, inputs, cursors, new Probe(input));
    } finally {
      for (RowCursor cursor : cursors) {
        if (cursor != null) {
          cursor.close();
        }
      }
    }
  }
}
