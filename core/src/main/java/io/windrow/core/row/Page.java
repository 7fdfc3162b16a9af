package io.windrow.core.row;

import java.util.List;

/** Encoded rows, back to back: the unit in which rows are read, stored and passed on. Immutable. */
public final class Page {
  private final byte[] data;
  private final int rowCount;

  /** Takes an array that holds exactly {@code rowCount} rows and must not change afterwards. */
  public Page(byte[] data, int rowCount) {
    this.data = data;
    this.rowCount = rowCount;
  }

  public static Page of(List<byte[]> rows) {
    ByteSink out = new ByteSink(rows.stream().mapToInt(row -> row.length).sum());
    rows.forEach(out::put);
    return new Page(out.data(), rows.size());
  }

  /** Takes an array of whole rows. */
  public static Page ofRows(byte[] data) {
    int count = 0;
    for (int at = 0; at < data.length; at += RowLayout.size(data, at)) {
      count++;
    }
    return new Page(data, count);
  }

  /** The rows. The first is at 0, and each says its size: see {@link RowLayout#size}. */
  public byte[] data() {
    return data;
  }

  public int rowCount() {
    return rowCount;
  }

  public void forEach(RowConsumer consumer) {
    for (int at = 0; at < data.length; at += RowLayout.size(data, at)) {
      consumer.accept(data, at);
    }
  }

  /** Where each row starts. */
  public int[] starts() {
    int[] starts = new int[rowCount];
    for (int row = 1; row < rowCount; row++) {
      starts[row] = starts[row - 1] + RowLayout.size(data, starts[row - 1]);
    }
    return starts;
  }
}
