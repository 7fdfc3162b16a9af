package io.windrow.runtime.memory;

import com.google.common.math.LongMath;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.row.Key;
import io.windrow.core.row.RowConsumer;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Indexer;
import io.windrow.storage.segment.LayeredRows;
import io.windrow.storage.segment.Merging;
import io.windrow.window.shard.ActiveKey;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The heap that one index of a table will take. It is the paper's model, keys times their cost plus
 * rows times theirs, with the costs measured on a sample of the rows. Not thread-safe.
 */
public final class Estimate implements RowConsumer {

  /** The rows of one write arrive one apart, and writes some milliseconds apart. */
  private static final int ROWS_PER_WRITE = 1_000;

  private static final long ARRIVALS_BETWEEN_WRITES = 5L << 21;
  private static final long FIRST_ARRIVAL = 1L << 61;

  /** A sample ends here, which bounds its own memory. */
  private static final int MOST_SAMPLED_KEYS = 2_000_000;

  private static final long MOST_SAMPLED_BYTES = MemoryBudget.shareOfHeap(0.02);

  /** The bytes with no key entity, and with one for every key. */
  public record Figures(long keys, long rows, long atRest, long inUse) {}

  private final Index index;
  private final Indexer indexer;
  private final Object2IntOpenHashMap<Key> seen = new Object2IntOpenHashMap<>();

  /** The sample is stored as a node would store it, and the first row of each key once more. */
  private final LayeredRows all;

  private final LayeredRows firsts;
  private long sampled;
  private long wholeRowBytes;

  public Estimate(Index index, Indexer indexer) {
    this.index = index;
    this.indexer = indexer;

    Merging merging =
        new Merging(
            Runnable::run, new MemoryBudget(0), () -> 1 << 20, 8 << 20, Duration.ZERO, () -> false);
    all = new LayeredRows(Expiry.NEVER, () -> false, merging, () -> {});
    firsts = new LayeredRows(Expiry.NEVER, () -> false, merging, () -> {});
  }

  @Override
  public void accept(byte[] data, int at) {
    if (seen.size() == MOST_SAMPLED_KEYS || all.bytes() > MOST_SAMPLED_BYTES) {
      return;
    }
    Key key = indexer.key(data, at);
    long time = indexer.time(data, at);
    long arrival = FIRST_ARRIVAL + sampled + sampled / ROWS_PER_WRITE * ARRIVALS_BETWEEN_WRITES;
    all.insert(key, time, arrival, data, at);
    if (seen.addTo(key, 1) == 0) {
      firsts.insert(key, time, arrival, data, at);
    }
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
        (double) seen.values().intStream().filter(count -> count == 1).count() / (double) sampled;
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
    double first = (double) firsts.mergedBytes() / seen.size();
    double later =
        sampled > seen.size()
            ? (double) (all.mergedBytes() - firsts.mergedBytes()) / (double) (sampled - seen.size())
            : first / 2;
    long atRest = (long) ((double) keys * first + (double) (rows - keys) * later);
    double windows =
        (double) rows * ((double) wholeRowBytes / (double) sampled + ActiveKey.ROW_OVERHEAD_BYTES);
    return new Figures(keys, rows, atRest, atRest + keys * ActiveKey.ENTITY_BYTES + (long) windows);
  }
}
