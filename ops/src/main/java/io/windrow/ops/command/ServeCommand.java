package io.windrow.ops.command;

import io.windrow.http.HttpServer;
import io.windrow.ops.console.Console;
import io.windrow.runtime.Node;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs a node until it is told to stop. */
@Command(name = "serve", description = "Runs a node with its HTTP API.")
public final class ServeCommand implements Callable<Integer> {
  @Option(
      names = "--port",
      description = "The HTTP port; 0 takes a free one. Default: ${DEFAULT-VALUE}.")
  private int port = 9080;

  @Option(names = "--host", description = "The address to listen on. Default: ${DEFAULT-VALUE}.")
  private String host = "127.0.0.1";

  @Option(
      names = "--data-dir",
      paramLabel = "D",
      description = "Where the node keeps its data. Default: windrow-data.")
  private @Nullable Path dataDir;

  @Option(
      names = "--file-root",
      paramLabel = "DIR",
      description = "A folder whose files SQL may read and write. Default: the working folder.")
  private List<Path> fileRoots = new ArrayList<>();

  @Option(
      names = "--max-memory-mb",
      paramLabel = "MB",
      description = "Above this, writes to memory tables are refused. Default: 40%% of the heap.")
  private @Nullable Long maxMemoryMb;

  @Override
  public Integer call() {
    Node node =
        Node.open(
            NodeSettings.with(
                NodeSettings.of(dataDir, fileRoots), "windrow.max-memory-mb", maxMemoryMb),
            Clock.systemUTC());
    HttpServer server = new HttpServer(node, host, port);
    node.recover();
    AtomicBoolean asked = new AtomicBoolean();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  if (!asked.getAndSet(true)) {
                    server.close();
                    node.close();
                  }
                }));
    Console.print("Windrow is ready at http://" + host + ":" + server.port() + "\n");
    node.system().getWhenTerminated().toCompletableFuture().join();
    return asked.getAndSet(true) ? 0 : 1;
  }
}
