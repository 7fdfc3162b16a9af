package io.windrow.window.shard;

import io.windrow.core.row.Key;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Keeps a read from finding both versions of a replaced row, or neither. A read of a key takes no
 * lock unless a replacement came in between, and then starts over.
 */
public final class Replacements {
  private static final int STRIPES = 64;

  private final List<StampedLock> stripes =
      Stream.generate(StampedLock::new).limit(STRIPES).toList();

  /** A step of a scan passes many keys, and is short. */
  private final Lock scanning;

  private final Lock replacing;

  /** The stripes whose keys the files of disk tables have yet to change. */
  private final BitSet onDisk = new BitSet(STRIPES);

  Replacements() {
    StampedLock scans = new StampedLock();
    scanning = scans.asReadLock();
    replacing = scans.asWriteLock();
  }

  private static int stripeOf(Key key) {
    return key.hashCode() & (STRIPES - 1);
  }

  /** {@code read} may run twice. */
  public <T> T read(Key key, Supplier<T> read) {
    StampedLock stripe = stripes.get(stripeOf(key));
    long stamp = stripe.tryOptimisticRead();
    if (stamp != 0) {
      T values = read.get();
      if (stripe.validate(stamp)) {
        return values;
      }
    }
    return holding(stripe.asReadLock(), read);
  }

  public <T> T scan(Supplier<T> step) {
    return holding(scanning, step);
  }

  private static <T> T holding(Lock lock, Supplier<T> read) {
    lock.lock();
    try {
      return read.get();
    } finally {
      lock.unlock();
    }
  }

  /** For the binlog. */
  void inMemory(Key key, Runnable replace) {
    StampedLock stripe = stripes.get(stripeOf(key));
    replacing.lock();
    long stamp = stripe.writeLock();
    try {
      replace.run();
    } finally {
      stripe.unlockWrite(stamp);
      replacing.unlock();
    }
  }

  /** For the binlog: the next {@link #commit} replaces a row of this key. */
  void onDisk(Key key) {
    onDisk.set(stripeOf(key));
  }

  void commit(Runnable commit) {
    if (onDisk.isEmpty()) {
      commit.run();
      return;
    }
    long[] stamps = onDisk.stream().mapToLong(stripe -> stripes.get(stripe).writeLock()).toArray();
    try {
      commit.run();
    } finally {
      for (int i = 0, stripe = onDisk.nextSetBit(0);
          stripe >= 0;
          stripe = onDisk.nextSetBit(stripe + 1)) {
        stripes.get(stripe).unlockWrite(stamps[i++]);
      }
      onDisk.clear();
    }
  }
}
