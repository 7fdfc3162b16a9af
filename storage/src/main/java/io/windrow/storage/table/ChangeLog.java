package io.windrow.storage.table;

import io.windrow.core.row.ByteSink;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * The writes to a {@link DiskPart} since they were last taken, in files beside the tables. A
 * cluster's snapshot stores them in place of all rows. A change is a row key and a row, which is
 * empty if the row was removed. For the part's writer only.
 */
public final class ChangeLog {
  /** A file is stored as one piece, so it is closed at about this size. */
  private static final int FILE_BYTES = 1 << 20;

  /**
   * What the log had.
   *
   * @param count how many changes the files have
   * @param complete false if rows were removed without a trace here, so that only all rows will do
   */
  public record Taken(List<Path> files, long count, boolean complete) {}

  private final Path folder;
  private final ByteSink pending = new ByteSink(0);
  private final List<Path> files = new ArrayList<>();
  private long bytesInLast = FILE_BYTES;
  private long count;
  private boolean complete = true;

  ChangeLog(Path folder) {
    this.folder = folder;
  }

  static void write(byte[] rowKey, byte[] row, ByteSink out) {
    out.putSized(rowKey);
    out.putSized(row);
  }

  void add(byte[] rowKey, byte[] row) {
    write(rowKey, row, pending);
    count++;
    if (pending.size() >= FILE_BYTES / 32) {
      flush();
    }
  }

  void lose() {
    complete = false;
  }

  private void flush() {
    if (pending.size() == 0) {
      return;
    }
    if (bytesInLast >= FILE_BYTES) {
      files.add(folder.resolve(UUID.randomUUID().toString()));
      bytesInLast = 0;
    }
    try {
      Files.createDirectories(folder);
      try (OutputStream out = new FileOutputStream(files.get(files.size() - 1).toFile(), true)) {
        out.write(pending.data(), 0, pending.size());
      }
    } catch (IOException e) {
      lose(); // the next snapshot has all rows instead
    }
    bytesInLast += pending.size();
    pending.clear();
  }

  /** The caller deletes the files. */
  public Taken take() {
    flush();
    Taken taken = new Taken(List.copyOf(files), count, complete);
    files.clear();
    bytesInLast = FILE_BYTES;
    count = 0;
    complete = true;
    return taken;
  }
}
