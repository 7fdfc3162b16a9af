package io.windrow.execution.frame;

import io.windrow.core.row.RowWriter;

/** Computes the frames of one request that reach too many rows for a {@link FrameScan}. */
public interface LongFrames {
  /** Every frame is scanned, however long. */
  LongFrames NONE =
      new LongFrames() {
        @Override
        public int mostScanned(int frame) {
          return Integer.MAX_VALUE;
        }

        @Override
        public boolean write(int frame, Probe current, RowWriter out) {
          return false;
        }
      };

  /**
   * How many rows a scan may pass before it hands the frame over; 0 if the frame is known to be
   * long.
   */
  int mostScanned(int frame);

  /**
   * Writes the frame's results, or writes nothing and returns false to have it scanned after all.
   */
  boolean write(int frame, Probe current, RowWriter out);
}
