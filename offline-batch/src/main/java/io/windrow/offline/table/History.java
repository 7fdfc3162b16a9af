package io.windrow.offline.table;

import static java.util.Objects.requireNonNull;

import com.google.common.io.Closer;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.primitives.Longs;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.timeline.KeptChange;
import io.windrow.formats.store.AtomicFile;
import io.windrow.formats.task.Workers;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * What the tables with keep_history have kept of their online writes: a folder for each table id,
 * with files that are each in the order of {@link KeptChange#ORDER}. An entry may be in several,
 * and a reader takes it once. So any node can add a file, and can do so again after a crash.
 */
public final class History {
  private static final String SEGMENT = ".changes";

  /** So many files of one size are merged into one. */
  private static final int FAN_IN = 8;

  private static final long SMALLEST_TIER_BYTES = 256 << 10;
  private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

  private final Path folder;
  private final boolean shared;

  /** It is held to list files and open them, and to put one in the place of others. */
  private final SharedLock lock;

  History(Path folder, boolean shared) {
    this.folder = folder;
    this.shared = shared;
    lock = new SharedLock(shared ? folder.resolve("lock") : null);
  }

  private Path folderOf(long tableId) {
    return folder.resolve(Long.toString(tableId));
  }

  private List<Path> files(long tableId) throws IOException {
    return OfflineTables.entries(folderOf(tableId)).stream()
        .filter(file -> file.toString().endsWith(SEGMENT))
        .toList();
  }

  /**
   * Runs work beside which nobody files or removes entries. So none that was erased comes back from
   * another node's memory.
   */
  public void alone(Runnable work) {
    try (Closeable held = lock.take()) {
      work.run();
    } catch (IOException e) {
      throw failure("lock", e);
    }
  }

  /** Adds entries, which come in order. */
  public void add(long tableId, Consumer<Consumer<KeptChange>> changes) {
    try (AtomicFile file = new AtomicFile(folderOf(tableId))) {
      ChangeFiles.write(file.out(), changes);
      commit(file, tableId);
    } catch (IOException | UncheckedIOException e) {
      throw failure("write", e);
    }
  }

  private void commit(AtomicFile file, long tableId) throws IOException {
    file.commit(folderOf(tableId).resolve(UUID.randomUUID() + SEGMENT));
    AtomicFile.syncFolder(folder);
    AtomicFile.syncFolder(requireNonNull(folder.getParent()));
  }

  /**
   * Gives a table's entries in order, with their rows in the schema versions that they were written
   * in.
   */
  public void read(long tableId, Consumer<KeptChange> changes) {
    try (Closer open = Closer.create()) {
      List<Segments.Reader> readers;
      try (Closeable held = lock.take()) {
        readers = open(files(tableId), open);
      }
      ChangeFiles.merge(readers, changes);
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  private static List<Segments.Reader> open(List<Path> files, Closer closer) throws IOException {
    List<Segments.Reader> readers = new ArrayList<>();
    for (Path file : files) {
      readers.add(closer.register(new Segments.Reader(file)));
    }
    return readers;
  }

  public long bytes(long tableId) {
    try {
      return files(tableId).stream().mapToLong(file -> file.toFile().length()).sum();
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  /**
   * Merges files until few are of one size. Each entry is thus copied once for each eightfold
   * growth.
   */
  public void compact(long tableId) {
    try {
      while (true) {
        Optional<List<Path>> tier =
            files(tableId).stream()
                .collect(Collectors.groupingBy(History::tierOf, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(files -> files.size() >= FAN_IN)
                .findFirst();
        if (tier.isEmpty() || !replace(tableId, tier.get(), change -> true)) {
          return;
        }
      }
    } catch (IOException | UncheckedIOException e) {
      throw failure("merge", e);
    }
  }

  private static int tierOf(Path file) {
    int tier = 0;
    for (long size = file.toFile().length(); size > SMALLEST_TIER_BYTES; size /= FAN_IN) {
      tier++;
    }
    return tier;
  }

  /** Removes from the files, at once, the entries that do not pass. */
  public void retain(long tableId, Predicate<KeptChange> keeps) {
    try {
      while (true) {
        List<Path> files;
        try (Closeable held = lock.take()) {
          files = files(tableId);
        }
        if (files.isEmpty() || replace(tableId, files, keeps)) {
          return;
        }
      }
    } catch (IOException | UncheckedIOException e) {
      throw failure("write", e);
    }
  }

  /** Puts one file in the place of some. False if another merge has taken any of them meanwhile. */
  private boolean replace(long tableId, List<Path> old, Predicate<KeptChange> keeps)
      throws IOException {
    try (AtomicFile file = new AtomicFile(folderOf(tableId))) {
      try (Closer open = Closer.create()) {
        List<Segments.Reader> readers;
        try (Closeable held = lock.take()) {
          if (!old.stream().allMatch(Files::exists)) {
            return false;
          }
          readers = open(old, open);
        }
        ChangeFiles.write(file.out(), out -> copy(readers, keeps, out));
      }
      try (Closeable held = lock.take()) {
        if (!old.stream().allMatch(Files::exists)) {
          return false;
        }
        commit(file, tableId);
        for (Path replaced : old) {
          Files.delete(replaced);
        }
        AtomicFile.syncFolder(folderOf(tableId));
        return true;
      }
    }
  }

  private static void copy(
      List<Segments.Reader> readers, Predicate<KeptChange> keeps, Consumer<KeptChange> out) {
    try {
      ChangeFiles.merge(
          readers,
          change -> {
            if (keeps.test(change)) {
              out.accept(change);
            }
          });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Deletes the folders of dropped tables. At a start, also the files that a crash left unfinished.
   */
  void clean(LongPredicate isGone, boolean atStart) throws IOException {
    long longAgo = System.currentTimeMillis() - ABANDONED_AFTER.toMillis();
    for (Path table : OfflineTables.entries(folder)) {
      Long id = Longs.tryParse(table.getFileName().toString());
      if (id != null && isGone.test(id)) {
        try (Closeable held = lock.take()) {
          if (Files.exists(table)) {
            MoreFiles.deleteRecursively(table, RecursiveDeleteOption.ALLOW_INSECURE);
          }
        }
      } else if (id != null && atStart) {
        for (Path file : OfflineTables.entries(table)) {
          if (file.toString().endsWith(AtomicFile.UNFINISHED)
              && (!shared || file.toFile().lastModified() < longAgo)) {
            Files.deleteIfExists(file);
          }
        }
      }
    }
  }

  private WindrowException failure(String verb, Exception cause) {
    Workers.checkCancelled();
    return new WindrowException(
        ErrorCode.STORAGE, "cannot " + verb + " the history in " + folder + ": " + cause, cause);
  }
}
