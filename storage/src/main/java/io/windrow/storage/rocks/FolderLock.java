package io.windrow.storage.rocks;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps a data folder for one node. The system frees the lock when its process ends in any way. */
public final class FolderLock implements AutoCloseable {
  /**
   * Closing any channel to a file frees the process's lock on it, so a second node here must not
   * open one.
   */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path folder;
  private final FileChannel channel;

  private FolderLock(Path folder, FileChannel channel) {
    this.folder = folder;
    this.channel = channel;
  }

  public static FolderLock take(Path dataDir) throws IOException {
    Path folder = Files.createDirectories(dataDir).toRealPath();
    if (HELD.add(folder)) {
      FileLock lock = null;
      try {
        FileChannel channel =
            FileChannel.open(
                folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        lock = channel.tryLock();
        if (lock != null) {
          return new FolderLock(folder, channel);
        }
        channel.close();
      } finally {
        if (lock == null) {
          HELD.remove(folder);
        }
      }
    }
    throw new WindrowException(
        ErrorCode.IN_USE,
        "another Windrow node is using the data folder "
            + folder
            + "; stop it, or choose another --data-dir");
  }

  @Override
  public void close() throws IOException {
    channel.close();
    HELD.remove(folder);
  }

  public void release() {
    try {
      close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
