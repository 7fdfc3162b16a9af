package io.windrow.offline.table;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * Keeps other nodes from changing the offline tables. The caller holds the JVM's own lock. It is
 * reentrant.
 */
final class SharedLock {
  private final @Nullable Path file;
  private boolean held;

  /** Without a file there are no other nodes. */
  SharedLock(@Nullable Path file) {
    this.file = file;
  }

  Closeable take() throws IOException {
    if (file == null || held) {
      return () -> {};
    }
    Files.createDirectories(requireNonNull(file.getParent()));
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    try {
      channel.lock();
    } catch (IOException e) {
      channel.close();
      throw e;
    }
    held = true;
    return () -> {
      held = false;
      channel.close();
    };
  }
}
