package io.windrow.runtime.memory;

import com.google.common.math.LongMath;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowConsumer;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Indexer;
import io.windrow.window.shard.Sizes;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The heap that one index of a table will take. It is the paper's model, keys times their cost plus
 * rows times theirs, with the costs measured on a sample of the rows. Not thread-safe.
 */
public final class Estimate implements RowConsumer {
  /** The rows of one write arrive one apart, and writes some milliseconds apart. */
  private static final int ROWS_PER_WRITE = 1_000;

  private static final long ARRIVALS_BETWEEN_WRITES = 5L << 21;

  /** A key's first row holds its whole time and arrival, not a difference. */
  private static final long FIRST_ARRIVAL = 1L << 61;

  /** A sample stops counting keys here, which bounds its own memory. */
  private static final int MOST_SAMPLED_KEYS = 2_000_000;

  private static final class Seen {
    long time;
    long arrival;
    long rows;
  }

  /** The bytes with all keys at rest, and with all in use. */
  public record Figures(long keys, long rows, long atRest, long inUse) {}

  private final Index index;
  private final Indexer indexer;
  private final Map<Key, Seen> seen = new HashMap<>();
  private final ByteSink workspace = new ByteSink(64);
  private long sampled;
  private long keyBytes;
  private long firstRowBytes;
  private long laterRowBytes;
  private long wholeRowBytes;

  public Estimate(Index index, Indexer indexer) {
    this.index = index;
    this.indexer = indexer;
  }

  @Override
  public void accept(byte[] data, int at) {
    if (seen.size() == MOST_SAMPLED_KEYS) {
      return;
    }
    Key key = indexer.key(data, at);
    long time = indexer.time(data, at);
    long arrival = FIRST_ARRIVAL + sampled + sampled / ROWS_PER_WRITE * ARRIVALS_BETWEEN_WRITES;
    Seen last = seen.computeIfAbsent(key, unused -> new Seen());
    int bytes = Sizes.restingRow(data, at, time - last.time, arrival - last.arrival, workspace);
    if (last.rows++ == 0) {
      keyBytes += Sizes.restingKey(key);
      firstRowBytes += bytes;
    } else {
      laterRowBytes += bytes;
    }
    last.time = time;
    last.arrival = arrival;
    wholeRowBytes += RowLayout.size(data, at);
    sampled++;
  }

  public boolean isEmpty() {
    return sampled == 0;
  }

  /**
   * For a table of this many rows. If the number of keys is not given, new ones are taken to go on
   * coming at the rate at which they came at the end of the sample.
   */
  public Figures of(long tableRows, @Nullable Long givenKeys) {
    double newKeyRate =
        (double) seen.values().stream().filter(key -> key.rows == 1).count() / (double) sampled;
    long keys =
        Math.min(
            tableRows,
            givenKeys != null
                ? givenKeys
                : seen.size() + (long) (newKeyRate * (double) Math.max(0, tableRows - sampled)));
    Ttl ttl = index.ttl();
    long rows =
        ttl.rows() > 0 && ttl.kind() != Ttl.Kind.ABSANDLAT
            ? Math.min(tableRows, LongMath.saturatedMultiply(keys, ttl.rows()))
            : tableRows;
    double key = (double) keyBytes / seen.size();
    double first = (double) firstRowBytes / seen.size();
    double later =
        sampled > seen.size()
            ? (double) laterRowBytes / (double) (sampled - seen.size())
            : first - Long.BYTES;
    double rowsPerKey = (double) rows / (double) Math.max(1, keys);
    double active =
        rowsPerKey * ((double) wholeRowBytes / (double) sampled + Sizes.ACTIVE_ROW_OVERHEAD_BYTES);
    return new Figures(
        keys,
        rows,
        (long) ((double) keys * Sizes.withSlack(key + first + (rowsPerKey - 1) * later)),
        (long) ((double) keys * (Sizes.ACTIVE_KEY_BYTES + active)));
  }
}
