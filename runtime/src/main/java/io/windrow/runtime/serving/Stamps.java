package io.windrow.runtime.serving;

import io.windrow.core.row.Bytes;
import io.windrow.core.row.Page;
import it.unimi.dsi.fastutil.ints.IntList;

/**
 * Where {@code DEFAULT now()} has put the time of a call into its rows.
 *
 * @param places the offsets of those timestamps in the rows' page
 */
public record Stamps(long time, IntList places) {
  public static final Stamps NONE = new Stamps(0, IntList.of());

  /** The rows as a call at another time would have made them. */
  Page at(long other, Page rows) {
    if (places.isEmpty() || other == time) {
      return rows;
    }
    byte[] data = rows.data().clone();
    for (int i = 0; i < places.size(); i++) {
      Bytes.putLong(data, places.getInt(i), other);
    }
    return new Page(data, rows.rowCount());
  }
}
