package io.windrow.offline.table;

import com.google.common.collect.Lists;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.primitives.Longs;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Formats;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.formats.FileReader;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.store.AtomicFile;
import io.windrow.formats.task.Progress;
import io.windrow.formats.task.Workers;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A folder for each table id, with numbered parts. A part becomes visible by one rename. One that
 * is marked as a base replaces all before it, which makes an overwrite atomic too.
 */
public final class OfflineTables {
  private static final int LINK_FORMAT = 1;
  private static final String SEGMENT = ".rows";
  private static final String LINK = ".link";
  private static final String BASE = ".base";
  private static final String OPTION = "option.";

  /** Other nodes' reads and writes cannot be seen, so what they may use stays this long. */
  private static final Duration SHARED_GRACE = Duration.ofDays(1);

  private final Path folder;
  private final FileReader files;
  private final boolean shared;
  private final SharedLock lock;
  private final LoadedFiles loaded;
  private final History history;

  /** Replaced parts stay until no read is under way. */
  private int readers;

  private final List<Path> obsolete = new ArrayList<>();

  /** Other nodes use a {@code shared} folder too. */
  public OfflineTables(Path folder, FileReader files, boolean shared) {
    this.shared = shared;
    lock = new SharedLock(shared ? folder.resolve("lock") : null);
    this.folder = folder;
    this.files = files;
    loaded = new LoadedFiles(folder.resolve("loaded"));
    history = new History(folder.resolve("history"), shared);
  }

  /** It is no part of the rows that the methods here read and write. */
  public History history() {
    return history;
  }

  /** Of the online tables too, since every node can reach this folder. */
  public LoadedFiles loaded() {
    return loaded;
  }

  private Path folderOf(long tableId) {
    return folder.resolve(Long.toString(tableId));
  }

  /** Stores the pages that {@code rows} gives, all or none. */
  public void store(Table table, FileOptions.Mode mode, Consumer<Consumer<Page>> rows) {
    add(table, mode, SEGMENT, out -> Segments.write(out, rows));
  }

  /** Runs a change that depends on the stored rows. Nothing else is stored meanwhile. */
  public synchronized <T> T alone(Supplier<T> change) {
    try (Closeable held = lock.take()) {
      return change.get();
    } catch (IOException e) {
      throw failure("write", e);
    }
  }

  /** Keeps only the rows that pass, as one overwrite. It gives how many went. */
  public long rewrite(Table table, BiPredicate<byte[], Integer> keeps) {
    return alone(
        () -> {
          AtomicLong dropped = new AtomicLong();
          store(
              table,
              FileOptions.Mode.OVERWRITE,
              pages -> {
                PageBuilder kept = new PageBuilder(pages);
                read(
                    table,
                    new Progress(),
                    page ->
                        page.forEach(
                            (data, at) -> {
                              if (keeps.test(data, at)) {
                                kept.accept(data, at);
                              } else {
                                dropped.incrementAndGet();
                              }
                            }));
                kept.flush();
              });
          return dropped.get();
        });
  }

  /** Deletes the parts that were replaced now, though a query that still reads them then fails. */
  public synchronized void purge(Table table) {
    try (Closeable held = lock.take()) {
      List<Path> all = list(folderOf(table.id()));
      for (Path part : all.subList(0, all.size() - parts(table.id()).size())) {
        Files.deleteIfExists(part);
      }
      AtomicFile.syncFolder(folderOf(table.id()));
    } catch (IOException e) {
      throw failure("clean", e);
    }
  }

  /** Stores only where the files are. They are read when a query runs. */
  public void link(Table table, FileOptions.Mode mode, String location, FileOptions options) {
    Properties link = new Properties();
    link.putAll(
        Map.of(
            "format",
            Integer.toString(LINK_FORMAT),
            "location",
            location,
            "zone",
            options.zone().getId(),
            "time",
            Long.toString(options.now()),
            "schema_version",
            Integer.toString(table.schemaVersion())));
    options.given().forEach((name, value) -> link.put(OPTION + name, value));
    add(table, mode, LINK, out -> link.store(out, null));
  }

  private interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private void add(Table table, FileOptions.Mode mode, String kind, Content content) {
    try (AtomicFile file = new AtomicFile(folderOf(table.id()))) {
      checkMode(table, mode);
      content.writeTo(file.out());
      synchronized (this) {
        try (Closeable held = lock.take()) {
          checkMode(table, mode);
          List<Path> old = list(folderOf(table.id()));
          long number =
              old.isEmpty()
                  ? 0
                  : 1
                      + Long.parseLong(
                          old.get(old.size() - 1)
                              .getFileName()
                              .toString()
                              .replaceFirst("\\..*", ""));
          boolean replaces = mode == FileOptions.Mode.OVERWRITE;
          file.commit(
              folderOf(table.id())
                  .resolve(
                      String.format(Locale.ROOT, "%012d%s%s", number, replaces ? BASE : "", kind)));
          AtomicFile.syncFolder(folder);
          discard(!replaces ? List.of() : shared ? unused(table.id()) : old);
        }
      }
    } catch (IOException | UncheckedIOException e) {
      throw failure("write", e);
    }
  }

  private void checkMode(Table table, FileOptions.Mode mode) {
    if (mode == FileOptions.Mode.ERROR_IF_EXISTS && hasRows(table)) {
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS,
          "table \""
              + table.name()
              + "\" has offline rows already; use mode='append' or mode='overwrite'");
    }
  }

  public boolean hasRows(Table table) {
    long emptySegmentBytes = 5 * Integer.BYTES;
    try {
      return !parts(table.id()).isEmpty()
          && bytes(table) > emptySegmentBytes * parts(table.id()).size();
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  /** The bytes that the table takes in the data folder. */
  public synchronized long bytes(Table table) {
    try {
      long bytes = 0;
      for (Path part : parts(table.id())) {
        bytes += Files.size(part);
      }
      return bytes;
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  /** Gives the rows in the order in which they were stored, in the table's layout. */
  public void read(Table table, Progress progress, Consumer<Page> pages) {
    try {
      List<Path> parts;
      synchronized (this) {
        parts = parts(table.id());
        readers++;
      }
      try {
        progress.expect(bytes(table));
        for (Path part : parts) {
          read(part, table, progress, pages);
        }
      } finally {
        synchronized (this) {
          readers--;
          discard(List.of());
        }
      }
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  private void read(Path part, Table table, Progress progress, Consumer<Page> pages)
      throws IOException {
    if (part.toString().endsWith(LINK)) {
      Properties link = new Properties();
      try (InputStream in = Files.newInputStream(part)) {
        link.load(in);
      }
      Formats.check(
          part.toString(), Integer.parseInt(link.getProperty("format", "0")), LINK_FORMAT);
      Map<String, String> options =
          link.stringPropertyNames().stream()
              .filter(name -> name.startsWith(OPTION))
              .collect(
                  Collectors.toMap(name -> name.substring(OPTION.length()), link::getProperty));
      // DEFAULT now() is the time of the load, and NULL in a column that was added after it.
      int version = Integer.parseInt(link.getProperty("schema_version", "0"));
      Long time = Longs.tryParse(link.getProperty("time", ""));
      files.read(
          link.getProperty("location"),
          table.withColumns(
              table.columns().stream()
                  .map(column -> column.stamped(column.since() <= version ? time : null))
                  .toList()),
          FileOptions.forReading(options, ZoneId.of(link.getProperty("zone"))),
          progress,
          pages);
      return;
    }
    RowVersions versions = new RowVersions(table.layout(), () -> table);
    Segments.read(
        part,
        page -> {
          progress.readBytes(page.data().length);
          progress.read(page.rowCount());
          pages.accept(versions.convert(page));
        });
  }

  private List<Path> parts(long tableId) throws IOException {
    List<Path> all = list(folderOf(tableId));
    int base =
        IntStream.range(0, all.size())
            .filter(i -> all.get(i).getFileName().toString().contains(BASE))
            .max()
            .orElse(0);
    return all.subList(base, all.size());
  }

  private static List<Path> list(Path tableFolder) throws IOException {
    return entries(tableFolder).stream()
        .filter(file -> !file.toString().endsWith(AtomicFile.UNFINISHED))
        .toList();
  }

  static List<Path> entries(Path parent) throws IOException {
    return Files.isDirectory(parent)
        ? MoreFiles.listFiles(parent).stream().sorted().toList()
        : List.of();
  }

  /**
   * Deletes the tables that the catalog no longer has. At a start, also what a crash left behind.
   */
  public synchronized void clean(Supplier<Catalog> catalog, boolean atStart) {
    LongPredicate isGone =
        id -> {
          Catalog known = catalog.get();
          return id <= known.version() && known.findTable(id).isEmpty();
        };
    try {
      loaded.clean(isGone);
      history.clean(isGone, atStart);
      for (Path table : entries(folder)) {
        Long id = Longs.tryParse(table.getFileName().toString());
        if (id != null && isGone.test(id)) {
          discard(List.of(table));
        } else if (id != null && atStart) {
          discard(unused(id));
        }
      }
    } catch (IOException e) {
      throw failure("clean", e);
    }
  }

  /** The parts that were replaced, and the files of writes that never ended. */
  private List<Path> unused(long tableId) throws IOException {
    Set<Path> live = Set.copyOf(parts(tableId));
    List<Path> unused = new ArrayList<>();
    long longAgo = System.currentTimeMillis() - SHARED_GRACE.toMillis();
    boolean replacedLongAgo = false;
    for (Path file : Lists.reverse(entries(folderOf(tableId)))) {
      boolean old = file.toFile().lastModified() < longAgo;
      if (!live.contains(file)
          && (!shared
              || (file.toString().endsWith(AtomicFile.UNFINISHED) ? old : replacedLongAgo))) {
        unused.add(file);
      }
      replacedLongAgo |= old && file.getFileName().toString().contains(BASE);
    }
    return unused;
  }

  private void discard(List<Path> more) throws IOException {
    obsolete.addAll(more);
    while (readers == 0 && !obsolete.isEmpty()) {
      Path path = obsolete.remove(obsolete.size() - 1);
      if (Files.exists(path)) {
        MoreFiles.deleteRecursively(path, RecursiveDeleteOption.ALLOW_INSECURE);
      }
    }
  }

  private WindrowException failure(String verb, Exception cause) {
    Workers.checkCancelled();
    return new WindrowException(
        ErrorCode.STORAGE,
        "cannot " + verb + " the offline tables in " + folder + ": " + cause,
        cause);
  }
}
