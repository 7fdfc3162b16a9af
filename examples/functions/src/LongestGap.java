import io.windrow.api.function.SqlFunction;
import io.windrow.api.function.SqlType;
import org.jspecify.annotations.Nullable;

/** An aggregate. Because it can merge, long windows get buckets for it. */
@SqlFunction(names = "longest_gap", description = "The most milliseconds between two rows.")
public final class LongestGap {
  private long count;
  private long first;
  private long last;
  private long longest;

  public void add(@SqlType("timestamp") long time) {
    append(1, time, time, 0);
  }

  public void merge(LongestGap later) {
    if (later.count > 0) {
      append(later.count, later.first, later.last, later.longest);
    }
  }

  private void append(long rows, long from, long to, long gap) {
    longest = Math.max(Math.max(longest, gap), count == 0 ? 0 : from - last);
    first = count == 0 ? from : first;
    last = to;
    count += rows;
  }

  public @Nullable Long result() {
    return count < 2 ? null : longest;
  }
}
