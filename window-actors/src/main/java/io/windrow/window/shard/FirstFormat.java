package io.windrow.window.shard;

import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.Key;
import io.windrow.storage.index.DiskIndex;
import io.windrow.storage.index.IndexStore;
import io.windrow.storage.snapshot.SnapshotReader;
import io.windrow.window.protocol.Entries;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/**
 * Reads the indexes of a snapshot of format 1, which 0.1.0 wrote. Each index in memory has an array
 * for each key:
 *
 * <pre>
 * bytes used (4) | row count (4) | last time (8) | last arrival (8) | key length (4) | key | rows
 * </pre>
 *
 * <p>A row is the difference of its time and of its arrival from the row before, its size, and its
 * bytes in groups of eight: a mask, then those that are not zero.
 */
final class FirstFormat {
  private static final int IN_MEMORY = 0;
  private static final int KEY_LENGTH_AT = 24;
  private static final int KEY_AT = 28;

  private FirstFormat() {}

  static void restore(SnapshotReader in, Indexes indexes) {
    for (long left = in.getLong(); left > 0; left--) {
      IndexStore index = indexes.store(in.getLong());
      boolean inMemory = in.getLong() == IN_MEMORY;
      long floor = in.getLong();
      long keysOrOffset = in.getLong();
      if (index instanceof DiskIndex disk) {
        disk.restoreFirstFormat(floor, keysOrOffset);
      } else if (index != null) {
        index.truncate(floor);
      }
      for (long keys = inMemory ? keysOrOffset : 0; keys > 0; keys--) {
        byte[] packed = in.getSized();
        if (index != null) {
          unpack(packed, index);
        }
      }
    }
  }

  /** In a cluster, each chunk after the stream has entries that insert rows of a disk table. */
  static void restoreRows(byte[] entries, Indexes indexes) {
    Set<IndexStore> filled = new HashSet<>();
    for (Entries entry = new Entries(entries); entry.next(); ) {
      IndexStore index = indexes.store(entry.indexId());
      if (index != null) {
        index.insert(entry.key(), entry.time(), entry.arrival(), entry.data(), entry.rowAt());
        filled.add(index);
      }
    }
    filled.forEach(IndexStore::commit);
  }

  private static void unpack(byte[] packed, IndexStore index) {
    int keyEnd = KEY_AT + Bytes.getInt(packed, KEY_LENGTH_AT);
    Key key = new Key(Arrays.copyOfRange(packed, KEY_AT, keyEnd));
    long time = 0;
    long arrival = 0;
    for (ByteSource in = new ByteSource(packed, keyEnd, Bytes.getInt(packed, 0)); in.hasMore(); ) {
      time += unzigzag(in.getVarLong());
      arrival += unzigzag(in.getVarLong());
      byte[] row = new byte[in.getVarInt()];
      for (int group = 0; group < row.length; group += Byte.SIZE) {
        for (int mask = in.getByte(); mask != 0; mask &= mask - 1) {
          row[group + Integer.numberOfTrailingZeros(mask)] = (byte) in.getByte();
        }
      }
      index.insert(key, time, arrival, row, 0);
    }
  }

  private static long unzigzag(long value) {
    return (value >>> 1) ^ -(value & 1);
  }
}
