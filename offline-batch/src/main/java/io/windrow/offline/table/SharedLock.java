package io.windrow.offline.table;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.MapMaker;
import com.google.common.io.Closer;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Keeps other threads, and other nodes, from changing some files. It is reentrant. */
public final class SharedLock {
  /** A JVM may lock a file only once, however many nodes it runs. */
  private static final Map<Path, ReentrantLock> BY_FILE = new MapMaker().weakValues().makeMap();

  private final @Nullable Path file;
  private final ReentrantLock threads;

  /** Without a file there are no other nodes. */
  public SharedLock(@Nullable Path file) {
    this.file = file;
    threads =
        file == null
            ? new ReentrantLock()
            : BY_FILE.computeIfAbsent(
                file.toAbsolutePath().normalize(), unused -> new ReentrantLock());
  }

  @SuppressWarnings("LockNotBeforeTry") // it is held until the result is closed
  public Closeable take() throws IOException {
    threads.lock();
    Closer held = Closer.create();
    held.register(threads::unlock);
    try {
      if (file != null && threads.getHoldCount() == 1) {
        Files.createDirectories(requireNonNull(file.getParent()));
        held.register(FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE))
            .lock();
      }
      return held;
    } catch (IOException | RuntimeException e) {
      held.close();
      throw e;
    }
  }
}
