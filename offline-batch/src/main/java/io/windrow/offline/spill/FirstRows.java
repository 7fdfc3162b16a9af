package io.windrow.offline.spill;

import com.google.common.primitives.Longs;
import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.Key;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.type.ScalarType;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Drops the rows that give way to an earlier one: with their primary key, or without one with all
 * their values.
 */
public final class FirstRows {
  /** What becomes of a row. */
  public enum Fate {
    /** It is stored already, and is not given back. */
    STORED,
    KEPT,
    KEPT_IF_ABSENT
  }

  private static final RowLayout ENVELOPE =
      new RowLayout(List.of(ScalarType.BIGINT, ScalarType.BOOL, ScalarType.STRING));
  private static final long NO_NUMBER = -1;

  private final RowIdentity identity;
  private final Scratch scratch;
  private final RowSorter byIdentity;
  private final RowWriter envelope = new RowWriter(ENVELOPE);
  private long count;
  private @Nullable Key last;

  public FirstRows(Table table, Scratch scratch) {
    identity = new RowIdentity(table);
    this.scratch = scratch;
    byIdentity = new RowSorter(scratch, Long.MAX_VALUE);
  }

  public void add(Fate fate, byte[] data, int at) {
    envelope.writeLong(fate == Fate.STORED ? NO_NUMBER : count++);
    envelope.writeBoolean(fate == Fate.KEPT_IF_ABSENT);
    envelope.writeBytes(data, at, RowLayout.size(data, at));
    byIdentity.add(identity.of(data, at).bytes(), envelope.finish(), 0);
  }

  /** Gives the rows that stay, in the order in which they were added. */
  public void finish(Consumer<Page> pages) {
    RowSorter inOrder = new RowSorter(scratch, Long.MAX_VALUE);
    byIdentity.finish(
        page ->
            page.forEach(
                (data, at) -> {
                  long number = Bytes.getLong(data, at + ENVELOPE.place(0));
                  int row = ENVELOPE.start(data, at, 2);
                  Key key = identity.of(data, row);
                  if (number != NO_NUMBER
                      && !(key.equals(last) && Bytes.getBoolean(data, at + ENVELOPE.place(1)))) {
                    inOrder.add(Longs.toByteArray(number), data, row);
                  }
                  last = key;
                }));
    inOrder.finish(pages);
  }
}
