package io.windrow.ops.command;

import com.google.common.collect.Maps;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.windrow.http.HttpServer;
import io.windrow.ops.console.Console;
import io.windrow.runtime.Node;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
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
      description =
          "A folder, or an s3:// bucket or prefix, whose files SQL may read and write. Default: the working folder.")
  private List<String> fileRoots = new ArrayList<>();

  @Option(
      names = "--max-memory-mb",
      paramLabel = "MB",
      description = "Above this, writes to memory tables are refused. Default: 40%% of the heap.")
  private @Nullable Long maxMemoryMb;

  @Option(
      names = "--shards",
      paramLabel = "N",
      description = "How many shards a new store gets, up to 1024. Default: 32.")
  private @Nullable Integer shards;

  @Option(
      names = "--cassandra",
      paramLabel = "HOST:PORT,...",
      description = "Keeps the journal in Cassandra, which makes the node part of a cluster.")
  private @Nullable String cassandra;

  @Option(
      names = "--seed-nodes",
      paramLabel = "HOST:PORT,...",
      description = "The nodes through which to join, the same on every node.")
  private @Nullable String seedNodes;

  @Option(
      names = "--cluster-host",
      paramLabel = "HOST",
      description = "The address at which other nodes reach this one. Default: 127.0.0.1.")
  private @Nullable String clusterHost;

  @Option(
      names = "--cluster-port",
      paramLabel = "PORT",
      description = "The port for other nodes. Default: 7355.")
  private @Nullable Integer clusterPort;

  @Option(
      names = "--shared-dir",
      paramLabel = "DIR",
      description = "A folder that all nodes of the cluster share.")
  private @Nullable String sharedDir;

  @Option(
      names = "--plugin-dir",
      paramLabel = "DIR",
      description = "The folder from which CREATE FUNCTION may load jars.")
  private @Nullable String pluginDir;

  @Option(
      names = "--tls-key-store",
      paramLabel = "FILE",
      description =
          "Serves HTTPS with this PKCS #12 file. Its password is taken from WINDROW_TLS_PASSWORD.")
  private @Nullable String keyStore;

  @Option(
      names = "--insecure",
      description = "Listens on other addresses than loopback even without tokens.")
  private @Nullable Boolean insecure;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "Any setting, such as windrow.keys.idle-after=10m.")
  private Map<String, String> more = new LinkedHashMap<>();

  private Config settings() {
    Map<String, @Nullable Object> flags = new HashMap<>(more);
    flags.putIfAbsent("windrow.max-memory-mb", maxMemoryMb);
    flags.putIfAbsent("windrow.shards", shards);
    flags.putIfAbsent("windrow.cluster.cassandra.contact-points", cassandra);
    flags.putIfAbsent("windrow.cluster.seed-nodes", seedNodes);
    flags.putIfAbsent("windrow.cluster.host", clusterHost);
    flags.putIfAbsent("windrow.cluster.port", clusterPort);
    flags.putIfAbsent("windrow.cluster.shared-dir", sharedDir);
    flags.putIfAbsent("windrow.plugin-dir", pluginDir);
    flags.putIfAbsent("windrow.http.tls.key-store", keyStore);
    flags.putIfAbsent("windrow.http.insecure", insecure);
    return ConfigFactory.parseMap(Maps.filterValues(flags, Objects::nonNull))
        .withFallback(NodeSettings.of(dataDir, fileRoots));
  }

  @Override
  public Integer call() {
    Node node = Node.open(settings(), Clock.systemUTC());
    AtomicReference<@Nullable HttpServer> listening = new AtomicReference<>();
    AtomicBoolean ended = new AtomicBoolean();
    // A node takes shards before it is ready, so it has to hand them over from the start.
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  if (!ended.getAndSet(true)) {
                    Optional.ofNullable(listening.get()).ifPresent(HttpServer::close);
                    node.close();
                  }
                }));
    try {
      // The probes should answer during a long recovery, but only the catalog can tell whether
      // there are tokens.
      HttpServer server =
          new HttpServer(HttpServer.mayListen(node, host) ? node : node.recover(), host, port);
      listening.set(server);
      if (!node.isReady()) {
        node.recover();
      }
      Console.print("Windrow is ready at " + server.url() + "\n");
      node.system().getWhenTerminated().toCompletableFuture().join();
    } catch (RuntimeException e) {
      if (!ended.getAndSet(true)) {
        node.close();
        throw e;
      }
    }
    return ended.getAndSet(true) ? 0 : 1;
  }
}
