package io.windrow.benchmarks.kit;

import static com.google.common.base.Preconditions.checkState;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** {@code windrow serve} as the launcher starts it, with database {@code b}. */
public final class Server implements AutoCloseable {
  private static final Pattern PAUSE = Pattern.compile("Pause .* ([0-9.]+)ms");

  public final int port = Ports.free();
  private final Path collections;
  private final Process process;

  public Server(Path folder) throws IOException {
    collections = Files.createDirectories(folder).resolve("gc.log");
    ProcessBuilder command =
        new ProcessBuilder(
            "./windrow",
            "serve",
            "--port",
            Integer.toString(port),
            "--data-dir",
            folder.toString());
    command.environment().put("JAVA_OPTS", "-Xmx6g -Xlog:gc:file=" + collections);
    process = command.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    checkState(process.getInputStream().read() >= 0, "the node did not start");
    try (Http http = new Http(port)) {
      http.sql("CREATE DATABASE IF NOT EXISTS b");
    }
  }

  /** The collector's longest pause since the start. */
  public double longestPauseMillis() throws IOException {
    return PAUSE
        .matcher(Files.readString(collections))
        .results()
        .mapToDouble(pause -> Double.parseDouble(pause.group(1)))
        .max()
        .orElse(0);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
