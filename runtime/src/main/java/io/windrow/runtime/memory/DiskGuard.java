package io.windrow.runtime.memory;

import com.typesafe.config.Config;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.io.File;

/**
 * Refuses inserts a little before the disk is full, which leaves room for the deletes and snapshots
 * that free it.
 */
public final class DiskGuard {
  private final File dataDir;
  private final long leastFree;
  private volatile long free;

  public DiskGuard(Config config) {
    dataDir = new File(config.getString("windrow.data-dir"));
    leastFree = config.getBytes("windrow.least-free-disk");
    check();
  }

  public void check() {
    free = dataDir.getUsableSpace();
  }

  public long freeBytes() {
    return free;
  }

  public void admit() {
    if (free < leastFree) {
      throw new WindrowException(
          ErrorCode.LIMIT_EXCEEDED,
          "the data folder's disk has "
              + (free >> 20)
              + " MB free, and least-free-disk is "
              + (leastFree >> 20)
              + " MB; free some, or delete rows");
    }
  }
}
