package io.windrow.benchmarks.kit;

import static com.google.common.base.Preconditions.checkState;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Starts JVMs with this one's class path and the launcher's options for a backfill. A full
 * collection leaves no dead objects, so that the heap can be measured.
 */
public final class Jvm {
  private Jvm() {}

  public static ProcessBuilder command(String heap, Class<?> main, List<String> arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + heap,
                "-XX:+UseParallelGC",
                "-XX:+IgnoreUnrecognizedVMOptions",
                "-XX:+UseTransparentHugePages",
                "-XX:MarkSweepDeadRatio=0",
                "-XX:+ExitOnOutOfMemoryError",
                "-Djava.util.concurrent.ForkJoinPool.common.parallelism=2",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
    command.addAll(arguments);
    return new ProcessBuilder(command);
  }

  public static void run(String heap, Class<?> main, List<String> arguments)
      throws IOException, InterruptedException {
    int status = command(heap, main, arguments).inheritIO().start().waitFor();
    checkState(status == 0, "%s ended with status %s", arguments, status);
  }

  /** Runs any program to its end. Its output is shown only if it fails. */
  public static void check(ProcessBuilder program) throws IOException, InterruptedException {
    Path log = Files.createTempFile("windrow", ".log");
    try {
      checkState(
          program.redirectErrorStream(true).redirectOutput(log.toFile()).start().waitFor() == 0,
          "%s failed: %s",
          program.command(),
          Files.readString(log));
    } finally {
      Files.delete(log);
    }
  }

  /** The heap that is in use after a full collection. */
  public static long liveBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    ManagementFactory.getMemoryMXBean().gc();
    // The current use would count the buffers that running threads have taken since.
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }
}
