package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Suppliers;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A process that a test has started, with its output in a file. */
final class Child implements AutoCloseable {
  static final Path HOME = Path.of("..").toAbsolutePath().normalize();

  /** Several JVMs share two cores here, and start often. */
  private static final String QUICK = "-XX:TieredStopAtLevel=1";

  /** Made for this build's jars, the archive of classes saves a quarter of each start. */
  private static final Supplier<Integer> ARCHIVED =
      Suppliers.memoize(
          () ->
              new Child(
                      Path.of("target/warm-up.log").toAbsolutePath(),
                      "",
                      List.of(HOME.resolve("windrow").toString(), "warm-up"))
                  .awaitExit());

  private final Process process;
  final Path log;

  Child(Path log, String javaOptions, List<String> command) {
    this(log, javaOptions, Map.of(), command);
  }

  Child(Path log, String javaOptions, Map<String, String> environment, List<String> command) {
    this.log = log;
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(log.getParent().toFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    builder
        .environment()
        .putAll(
            Map.of(
                "WINDROW_PREBUILT",
                "1",
                "JAVA_OPTS",
                QUICK + " -Xmx768m " + javaOptions,
                "CASSANDRA_OPTS",
                QUICK,
                "JAVA_HOME",
                System.getProperty("java.home")));
    builder.environment().putAll(environment);
    try {
      process = builder.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
  }

  static Child windrow(Path log, String javaOptions, Object... arguments) {
    assertThat(ARCHIVED.get()).as("the exit code of warm-up").isZero();
    return new Child(
        log,
        javaOptions,
        Stream.concat(Stream.of(HOME.resolve("windrow")), Arrays.stream(arguments))
            .map(Object::toString)
            .toList());
  }

  /**
   * A port below those that the system gives to outgoing connections, so that it is still free
   * after a restart.
   */
  static synchronized int freePort() {
    while (true) {
      try (ServerSocket socket =
          new ServerSocket(nextPort++, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException e) {
        assertThat(nextPort).isLessThan(32_000);
      }
    }
  }

  private static int nextPort = 20_000 + (int) (ProcessHandle.current().pid() % 10_000);

  static boolean listens(InetSocketAddress address) {
    try (Socket socket = new Socket()) {
      socket.connect(address);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  static void await(String what, BooleanSupplier condition) {
    await(what, Duration.ofMinutes(2), condition);
  }

  static void await(String what, Duration patience, BooleanSupplier condition) {
    for (long start = System.nanoTime();
        !condition.getAsBoolean();
        Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(200))) {
      assertThat(Duration.ofNanos(System.nanoTime() - start))
          .as("the wait for %s", what)
          .isLessThan(patience);
    }
  }

  void signal(String name) throws IOException, InterruptedException {
    assertThat(
            new ProcessBuilder("bash", "-c", "kill -" + name + " " + process.pid())
                .start()
                .waitFor())
        .isZero();
  }

  boolean isAlive() {
    return process.isAlive();
  }

  int awaitExit() {
    try {
      if (!process.waitFor(90, TimeUnit.SECONDS)) {
        signal("QUIT"); // puts its threads' stacks in the log
        assertThat(process.waitFor(2, TimeUnit.SECONDS)).as("the end of %s", log).isTrue();
      }
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
    return process.exitValue();
  }

  void awaitOutput(String text) {
    await(
        "\"" + text + "\" in " + log,
        () -> {
          assertThat(isAlive() || output().contains(text)).as(output()).isTrue();
          return output().contains(text);
        });
  }

  /** Sends SIGTERM. */
  void stop() {
    process.destroy();
  }

  String output() {
    try {
      return Files.readString(log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sends SIGKILL. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
