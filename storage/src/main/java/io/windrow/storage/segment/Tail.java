package io.windrow.storage.segment;

import io.windrow.core.row.Bytes;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Place;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The recent entries of an index: a hash table of keys, and for each a skiplist that starts at its
 * newest entry. All of it lies in three primitive arrays, so a new key costs no object.
 *
 * <p>One thread writes, and any number read without locks. The writer fills in what a link leads to
 * before it sets the link, and an array that grows is replaced by a copy. So a reader that takes
 * the array anew after each link finds there what the link promises.
 */
final class Tail implements Layer {
  /**
   * The cells of a node: where its entry is in the bytes, the next newer node, and its links to
   * older ones.
   */
  static final int ENTRY = 0;

  static final int NEWER = 1;
  static final int LINKS = 2;
  static final int LEVELS = 5;

  /** A key's head has its links where a node has them, and its own values around them. */
  private static final int KEY_AT = 0;

  static final int NODES = 1;
  private static final int KEY_LENGTH = LINKS + LEVELS;

  /** An entry is its kind, its time, its arrival, and its row if it has one. */
  static final int TIME_AT = 1;

  static final int ARRIVAL_AT = 9;
  static final int ROW_AT = 17;
  static final byte ROW = 0;
  static final byte TOMBSTONE = 1;

  /** A row and its tombstone have met here, and left nothing. */
  static final byte VOID = 2;

  private static final int OBJECT_BYTES = 128;
  private static final VarHandle CELL = MethodHandles.arrayElementVarHandle(int[].class);
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);

  /** Each has a key's hash above the number of its head, or is 0. */
  private volatile long[] slots = new long[2];

  private volatile int[] cells = new int[0];
  private volatile byte[] bytes = new byte[0];

  private final int[] newerByLevel = new int[LEVELS];
  private int keys;
  private int cellsUsed = 1;
  private int bytesUsed;
  private long rows;
  private long tombstones;
  private long oldestTime = Long.MAX_VALUE;
  private long leastArrival = Long.MAX_VALUE;
  private long greatestArrival = Long.MIN_VALUE;

  int cell(int index) {
    return (int) CELL.getAcquire(cells, index);
  }

  byte[] bytes() {
    return bytes;
  }

  /** The heap that it takes. */
  long footprint() {
    return OBJECT_BYTES
        + (long) Long.BYTES * slots.length
        + (long) Integer.BYTES * cells.length
        + bytes.length;
  }

  /** For the writer only. */
  int usedBytes() {
    return bytesUsed;
  }

  /** Exact for the writer only. */
  @Override
  public Totals totals() {
    return new Totals(rows, tombstones, footprint(), oldestTime, leastArrival, greatestArrival);
  }

  /** How the place of a node compares with another. */
  int compare(int node, long time, long arrival) {
    int at = cell(node + ENTRY);
    byte[] data = bytes;
    return Place.compare(
        Bytes.getLong(data, at + TIME_AT), Bytes.getLong(data, at + ARRIVAL_AT), time, arrival);
  }

  /** The key's head, or 0. */
  private int find(HashedKey key) {
    long[] table = slots;
    for (int slot = key.hash() & (table.length - 1); ; slot = (slot + 1) & (table.length - 1)) {
      long found = (long) SLOT.getAcquire(table, slot);
      int head = (int) found;
      if (head == 0 || ((int) (found >> Integer.SIZE) == key.hash() && hasKey(head, key.bytes()))) {
        return head;
      }
    }
  }

  private boolean hasKey(int head, byte[] key) {
    int at = cell(head + KEY_AT);
    return Arrays.equals(bytes, at, at + cell(head + KEY_LENGTH), key, 0, key.length);
  }

  @Override
  public @Nullable Cursor open(HashedKey key) {
    int head = find(key);
    return head == 0 ? null : new TailCursor(this, head);
  }

  @Override
  public Keys keysFrom(HashedKey first) {
    return new TailKeys(this, first);
  }

  /** The key in a slot. */
  HashedKey key(long slot) {
    int at = cell((int) slot + KEY_AT);
    return new HashedKey(
        (int) (slot >> Integer.SIZE),
        Arrays.copyOfRange(bytes, at, at + cell((int) slot + KEY_LENGTH)));
  }

  int capacity() {
    return slots.length;
  }

  /** The slots of the keys whose hashes are from one to another, both included, in any order. */
  LongArrayList slotsBetween(long least, long most) {
    long[] table = slots;
    LongArrayList found = new LongArrayList();
    for (int i = 0; i < table.length; i++) {
      long slot = (long) SLOT.getAcquire(table, i);
      if (slot != 0 && least <= slot >> Integer.SIZE && slot >> Integer.SIZE <= most) {
        found.add(slot);
      }
    }
    return found;
  }

  /**
   * Adds a row, or without {@code data} a tombstone. An entry of the other kind at its place
   * cancels it, and one of the same kind stays.
   */
  void put(HashedKey key, long time, long arrival, byte @Nullable [] data, int at) {
    int head = find(key);
    head = head == 0 ? addKey(key) : head;
    int newer = head;
    for (int level = LEVELS - 1; level >= 0; level--) {
      for (int next = cell(newer + LINKS + level);
          next != 0 && compare(next, time, arrival) > 0;
          next = cell(newer + LINKS + level)) {
        newer = next;
      }
      newerByLevel[level] = newer;
    }
    byte kind = data == null ? TOMBSTONE : ROW;
    int older = cell(newer + LINKS);
    if (older == 0 || compare(older, time, arrival) != 0) {
      addNode(head, addEntry(kind, time, arrival, data, at));
      return;
    }
    byte standing = bytes[cell(older + ENTRY)];
    if (standing != kind) {
      count(standing, -1);
      int entry =
          standing == VOID
              ? addEntry(kind, time, arrival, data, at)
              : addEntry(VOID, time, arrival, null, 0);
      CELL.setRelease(cells, older + ENTRY, entry);
    }
  }

  private void count(byte kind, int by) {
    rows += kind == ROW ? by : 0;
    tombstones += kind == TOMBSTONE ? by : 0;
  }

  private int addEntry(byte kind, long time, long arrival, byte @Nullable [] data, int at) {
    int size = data == null ? 0 : RowLayout.size(data, at);
    int entry = takeBytes(ROW_AT + size);
    byte[] target = bytes;
    target[entry] = kind;
    Bytes.putLong(target, entry + TIME_AT, time);
    Bytes.putLong(target, entry + ARRIVAL_AT, arrival);
    if (data != null) {
      System.arraycopy(data, at, target, entry + ROW_AT, size);
    }
    count(kind, 1);
    oldestTime = Math.min(oldestTime, time);
    leastArrival = Math.min(leastArrival, arrival);
    greatestArrival = Math.max(greatestArrival, arrival);
    return entry;
  }

  private void addNode(int head, int entry) {
    int levels =
        Math.min(
            LEVELS, 1 + Integer.numberOfTrailingZeros(ThreadLocalRandom.current().nextInt()) / 3);
    int node = takeCells(LINKS + levels);
    int[] all = cells;
    all[node + ENTRY] = entry;
    all[node + NEWER] = newerByLevel[0] == head ? 0 : newerByLevel[0];
    for (int level = 0; level < levels; level++) {
      all[node + LINKS + level] = all[newerByLevel[level] + LINKS + level];
    }
    all[head + NODES]++;
    for (int level = 0; level < levels; level++) {
      CELL.setRelease(all, newerByLevel[level] + LINKS + level, node);
    }
    if (all[node + LINKS] != 0) {
      CELL.setRelease(all, all[node + LINKS] + NEWER, node);
    }
  }

  private int addKey(HashedKey key) {
    int at = takeBytes(key.bytes().length);
    System.arraycopy(key.bytes(), 0, bytes, at, key.bytes().length);
    int head = takeCells(KEY_LENGTH + 1);
    cells[head + KEY_AT] = at;
    cells[head + KEY_LENGTH] = key.bytes().length;
    if (2 * ++keys > slots.length) {
      long[] larger = new long[2 * slots.length];
      for (long slot : slots) {
        if (slot != 0) {
          enter(larger, slot);
        }
      }
      slots = larger;
    }
    enter(slots, (long) key.hash() << Integer.SIZE | head);
    return head;
  }

  private static void enter(long[] table, long value) {
    int slot = (int) (value >> Integer.SIZE) & (table.length - 1);
    while (table[slot] != 0) {
      slot = (slot + 1) & (table.length - 1);
    }
    SLOT.setRelease(table, slot, value);
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // there is one writer
  private int takeBytes(int length) {
    if (bytesUsed + length > bytes.length) {
      bytes = Arrays.copyOf(bytes, grown(bytesUsed + length));
    }
    bytesUsed += length;
    return bytesUsed - length;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // there is one writer
  private int takeCells(int length) {
    if (cellsUsed + length > cells.length) {
      cells = Arrays.copyOf(cells, grown(cellsUsed + length));
    }
    cellsUsed += length;
    return cellsUsed - length;
  }

  /**
   * Just under a power of two, so that with its header a large array spills into no further region.
   */
  private static int grown(int needed) {
    return 2 * Integer.highestOneBit(needed + 32) - 32;
  }
}
