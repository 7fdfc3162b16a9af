package io.windrow.aggregator;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** What pre-aggregation holds and does on a node. */
public final class Ledger {
  final LongAdder slid = new LongAdder();
  final LongAdder rowsRead = new LongAdder();
  final LongAdder rowsMerged = new LongAdder();
  final Set<LongFrame> frames = ConcurrentHashMap.newKeySet();
  private final AtomicLong bytes = new AtomicLong();
  private final long mostBytes;

  Ledger(long mostBytes) {
    this.mostBytes = mostBytes;
  }

  long room() {
    return mostBytes - bytes.get();
  }

  void charge(long more) {
    if (more != 0) {
      bytes.addAndGet(more);
    }
  }

  /** The heap that buckets and sliders take. */
  public long bytes() {
    return bytes.get();
  }

  /** How many frames were computed by sliding. */
  public long framesSlid() {
    return slid.sum();
  }

  /** How many rows of the other long frames were read one by one. */
  public long rowsRead() {
    return rowsRead.sum();
  }

  /** How many of their rows came from buckets. */
  public long rowsMerged() {
    return rowsMerged.sum();
  }

  /** How many changes to keys their buckets do not cover yet. */
  public long lag() {
    return frames.stream().mapToLong(LongFrame::lag).sum();
  }
}
