package io.windrow.runtime.serving;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.formats.store.AtomicFile;
import io.windrow.offline.table.SharedLock;
import io.windrow.runtime.metrics.Metrics;
import io.windrow.window.transfer.Waiting;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Appends lines to feature logs on a thread of its own. When the disk cannot keep up, lines are
 * dropped and counted; no request waits.
 */
final class LogWriter {
  private static final Logger LOG = LoggerFactory.getLogger(LogWriter.class);
  private static final long MOST_WAITING_BYTES = 16 << 20;

  private final Metrics metrics;
  private final ExecutorService thread =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(),
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-feature-log").build());
  private ListMultimap<Path, byte[]> waiting = ArrayListMultimap.create();
  private long waitingBytes;
  private boolean failing;

  /** Other nodes write to the same folders. */
  private final boolean shared;

  LogWriter(Metrics metrics, boolean shared) {
    this.shared = shared;
    this.metrics = metrics;
  }

  synchronized void add(Path file, byte[] line) {
    if (waitingBytes > MOST_WAITING_BYTES) {
      metrics.droppedLogLines(1);
      return;
    }
    if (waiting.isEmpty()) {
      thread.execute(this::write);
    }
    waiting.put(file, line);
    waitingBytes += line.length;
  }

  private synchronized ListMultimap<Path, byte[]> take() {
    ListMultimap<Path, byte[]> taken = waiting;
    waiting = ArrayListMultimap.create();
    waitingBytes = 0;
    return taken;
  }

  private void write() {
    take()
        .asMap()
        .forEach(
            (file, lines) -> {
              try (Closeable held = lockOf(file).take()) {
                Files.createDirectories(requireNonNull(file.getParent()));
                Files.write(
                    file,
                    com.google.common.primitives.Bytes.concat(lines.toArray(byte[][]::new)),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND,
                    LinkOption.NOFOLLOW_LINKS);
                failing = false;
              } catch (IOException e) {
                metrics.droppedLogLines(lines.size());
                if (!failing) {
                  LOG.warn("Cannot write the feature log {}: {}", file, e.toString());
                }
                failing = true;
              }
            });
  }

  private SharedLock lockOf(Path file) {
    return new SharedLock(shared ? file.resolveSibling("_lock") : null);
  }

  /**
   * Writes a file anew with the lines that pass, and gives how many went. New lines wait meanwhile.
   */
  long retain(Path file, Predicate<byte[]> keeps) {
    return Waiting.join(
        CompletableFuture.supplyAsync(
            () -> {
              try (Closeable held = lockOf(file).take();
                  AtomicFile kept = new AtomicFile(requireNonNull(file.getParent()));
                  BufferedReader lines = Files.newBufferedReader(file, ISO_8859_1)) {
                long dropped = 0;
                for (String line; (line = lines.readLine()) != null; ) {
                  byte[] bytes = (line + "\n").getBytes(ISO_8859_1);
                  if (keeps.test(bytes)) {
                    kept.out().write(bytes);
                  } else {
                    dropped++;
                  }
                }
                if (dropped > 0) {
                  kept.commit(file);
                }
                return dropped;
              } catch (IOException e) {
                throw new WindrowException(
                    ErrorCode.STORAGE, "cannot write the feature log " + file + " anew: " + e, e);
              }
            },
            thread));
  }

  void flush() {
    Futures.getUnchecked(thread.submit(this::write));
  }
}
