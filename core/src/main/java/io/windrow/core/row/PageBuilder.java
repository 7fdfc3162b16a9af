package io.windrow.core.row;

import java.util.function.Consumer;

/** Collects rows and hands them on a page at a time. */
public final class PageBuilder implements RowConsumer {
  /** Large enough to make the work per page negligible, small enough to stay in a core's cache. */
  public static final int PAGE_BYTES = 256 << 10;

  private final int pageBytes;
  private final Consumer<Page> pages;
  private final ByteSink rows = new ByteSink(256);
  private int rowCount;

  public PageBuilder(Consumer<Page> pages) {
    this(PAGE_BYTES, pages);
  }

  public PageBuilder(int pageBytes, Consumer<Page> pages) {
    this.pageBytes = pageBytes;
    this.pages = pages;
  }

  @Override
  public void accept(byte[] data, int at) {
    rows.putRow(data, at);
    added();
  }

  /** Finishes the writer's row into the page. */
  public void add(RowWriter row) {
    row.finish(rows);
    added();
  }

  private void added() {
    rowCount++;
    if (rows.size() >= pageBytes) {
      flush();
    }
  }

  /** Hands on the rows that wait, if any. */
  public void flush() {
    if (rowCount > 0) {
      Page page = new Page(rows.toArray(), rowCount);
      rows.clear();
      rowCount = 0;
      pages.accept(page);
    }
  }
}
