package io.windrow.offline.table;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Page;
import io.windrow.core.timeline.KeptChange;
import io.windrow.formats.task.Workers;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * Segment files of {@link KeptChange}s. In a page, each is its stamp (8), the moment of a deletion
 * (8), and its row with the length before it.
 */
public final class ChangeFiles {
  /** A merge holds a page of each file. */
  private static final int PAGE_BYTES = 64 << 10;

  private ChangeFiles() {}

  public static void write(OutputStream file, Consumer<Consumer<KeptChange>> changes)
      throws IOException {
    Segments.write(
        file,
        pages -> {
          ByteSink page = new ByteSink(256);
          Runnable flush =
              () -> {
                pages.accept(new Page(page.toArray(), Integer.signum(page.size())));
                page.clear();
              };
          changes.accept(
              change -> {
                page.putLong(change.stamp());
                page.putLong(change.deletedAt());
                page.putSized(change.row());
                if (page.size() >= PAGE_BYTES) {
                  flush.run();
                }
              });
          flush.run();
        });
  }

  public static void read(Path file, Consumer<KeptChange> changes) throws IOException {
    try (Segments.Reader reader = new Segments.Reader(file)) {
      merge(List.of(reader), changes);
    }
  }

  /**
   * Gives the entries of files that are in order, each once. Of two deletions of one row, the first
   * counts.
   */
  static void merge(List<Segments.Reader> files, Consumer<KeptChange> changes) throws IOException {
    PriorityQueue<Head> heads =
        new PriorityQueue<>(
            Comparator.comparing((Head head) -> head.change, KeptChange.ORDER)
                .thenComparingLong(head -> head.change.deletedAt()));
    for (Segments.Reader file : files) {
      Head head = new Head(file);
      if (head.advance()) {
        heads.add(head);
      }
    }
    KeptChange last = null;
    while (!heads.isEmpty()) {
      Head head = heads.remove();
      if (last == null || KeptChange.ORDER.compare(last, head.change) != 0) {
        last = head.change;
        changes.accept(last);
      }
      if (head.advance()) {
        heads.add(head);
      }
    }
  }

  private static final class Head {
    private final Segments.Reader file;
    private ByteSource page = new ByteSource(new byte[0]);
    KeptChange change = KeptChange.deleted(0, 0);

    Head(Segments.Reader file) {
      this.file = file;
    }

    boolean advance() throws IOException {
      if (!page.hasMore()) {
        Workers.checkCancelled();
        Page next = file.next();
        if (next == null) {
          return false;
        }
        page = new ByteSource(next.data());
      }
      change = new KeptChange(page.getLong(), page.getLong(), page.getSized());
      return true;
    }
  }
}
