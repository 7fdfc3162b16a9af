package io.windrow.offline.replay;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.order.RowList;
import io.windrow.execution.order.Rows;
import io.windrow.offline.spill.Scratch;
import it.unimi.dsi.fastutil.ints.IntArrayFIFOQueue;
import java.util.ArrayList;
import java.util.List;

/**
 * Rows in sheets, of which only those that were read last are in memory. For one thread.
 *
 * <p>A sheet is its rows, and then for each its time (8), arrival (8), offset (4) and tag (1).
 */
final class PagedRows implements Rows {
  private static final int ARRIVAL_AT = 8;
  private static final int OFFSET_AT = 16;
  private static final int TAG_AT = 20;
  private static final int ENTRY_BYTES = 21;
  private static final int SHEET_BYTES = 64 << 10;

  /** Each frame reads at a few places that move on together. */
  private static final int MOST_LOADED = 128;

  private static final int GUIDE_BITS = 8;

  record Sheet(Scratch.Blob bytes, int rows) {}

  /** Puts rows aside. */
  static final class Writer {
    private final Scratch scratch;
    private final List<Sheet> sheets = new ArrayList<>();
    private final ByteSink rows = new ByteSink(256);
    private final ByteSink entries = new ByteSink(256);

    Writer(Scratch scratch) {
      this.scratch = scratch;
    }

    void add(RowList from, int row) {
      entries.putLong(from.time(row));
      entries.putLong(from.arrival(row));
      entries.putInt(rows.size());
      entries.putByte(from.tag(row));
      rows.putRow(from.data(row), from.offset(row));
      if (rows.size() + entries.size() >= SHEET_BYTES) {
        endSheet();
      }
    }

    private void endSheet() {
      rows.put(entries.data(), 0, entries.size());
      sheets.add(new Sheet(scratch.put(rows.toArray()), entries.size() / ENTRY_BYTES));
      rows.clear();
      entries.clear();
    }

    List<Sheet> finish() {
      if (entries.size() > 0) {
        endSheet();
      }
      return sheets;
    }
  }

  private final List<Sheet> sheets;
  private final int[] ends;

  /** For every 256th row, its sheet. */
  private final int[] guide;

  private final byte[][] loaded;
  private final IntArrayFIFOQueue loadOrder = new IntArrayFIFOQueue();

  PagedRows(List<Sheet> sheets) {
    this.sheets = sheets;
    ends = sheets.stream().mapToInt(Sheet::rows).toArray();
    for (int sheet = 1; sheet < ends.length; sheet++) {
      ends[sheet] = Math.addExact(ends[sheet], ends[sheet - 1]);
    }
    loaded = new byte[ends.length][];
    guide = new int[(size() + (1 << GUIDE_BITS) - 1) >>> GUIDE_BITS];
    for (int i = 1; i < guide.length; i++) {
      guide[i] = sheetOf(i << GUIDE_BITS, guide[i - 1]);
    }
  }

  private int sheetOf(int row, int earliest) {
    int sheet = earliest;
    while (row >= ends[sheet]) {
      sheet++;
    }
    return sheet;
  }

  private int sheetOf(int row) {
    return sheetOf(row, guide[row >>> GUIDE_BITS]);
  }

  private byte[] bytes(int sheet) {
    byte[] bytes = loaded[sheet];
    return bytes != null ? bytes : read(sheet);
  }

  private byte[] read(int sheet) {
    if (loadOrder.size() == MOST_LOADED) {
      loaded[loadOrder.dequeueInt()] = null;
    }
    loadOrder.enqueue(sheet);
    loaded[sheet] = sheets.get(sheet).bytes().read();
    return loaded[sheet];
  }

  private int entry(byte[] bytes, int sheet, int row) {
    return bytes.length - (ends[sheet] - row) * ENTRY_BYTES;
  }

  /** The eight bytes at a place in a row's entry. */
  private long field(int row, int at) {
    int sheet = sheetOf(row);
    byte[] bytes = bytes(sheet);
    return Bytes.getLong(bytes, entry(bytes, sheet, row) + at);
  }

  @Override
  public int size() {
    return ends.length == 0 ? 0 : ends[ends.length - 1];
  }

  @Override
  public byte[] data(int row) {
    return bytes(sheetOf(row));
  }

  @Override
  public int offset(int row) {
    int sheet = sheetOf(row);
    byte[] bytes = bytes(sheet);
    return Bytes.getInt(bytes, entry(bytes, sheet, row) + OFFSET_AT);
  }

  @Override
  public long time(int row) {
    return field(row, 0);
  }

  @Override
  public long arrival(int row) {
    return field(row, ARRIVAL_AT);
  }

  @Override
  public int tag(int row) {
    int sheet = sheetOf(row);
    byte[] bytes = bytes(sheet);
    return bytes[entry(bytes, sheet, row) + TAG_AT];
  }

  @Override
  public void load(int row, Tuple tuple, int slot) {
    int sheet = sheetOf(row);
    byte[] bytes = bytes(sheet);
    tuple.set(slot, bytes, Bytes.getInt(bytes, entry(bytes, sheet, row) + OFFSET_AT));
  }
}
