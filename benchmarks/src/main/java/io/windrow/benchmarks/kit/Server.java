package io.windrow.benchmarks.kit;

import static com.google.common.base.Preconditions.checkState;

import io.windrow.ops.Main;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** {@code windrow serve} in a JVM of its own, with database {@code b}. */
public final class Server implements AutoCloseable {
  public final int port = Ports.free();
  private final Process process;

  public Server(Path folder) throws IOException {
    process =
        Jvm.command(
                "6g",
                Main.class,
                List.of("serve", "--port", Integer.toString(port), "--data-dir", folder.toString()))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    checkState(process.getInputStream().read() >= 0, "the node did not start");
    try (Http http = new Http(port)) {
      http.sql("CREATE DATABASE IF NOT EXISTS b");
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
