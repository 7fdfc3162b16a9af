package io.windrow.window.shard;

import java.util.concurrent.atomic.AtomicLong;

/** The heap that the rows of a node's shards take, and may take. */
public final class NodeMemory {
  private final AtomicLong used = new AtomicLong();
  private final long limit;

  public NodeMemory(long limit) {
    this.limit = limit;
  }

  public long used() {
    return used.get();
  }

  public long limit() {
    return limit;
  }

  /** Keys in use are larger than keys at rest, so they rest early while this holds. */
  public boolean isFull() {
    return used() > limit;
  }

  void add(long bytes) {
    used.addAndGet(bytes);
  }
}
