package io.windrow.http;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.typesafe.config.ConfigFactory;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.Node;
import java.time.Duration;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.ServerBinding;
import org.apache.pekko.http.javadsl.settings.ServerSettings;

/**
 * A node's HTTP port. It answers the probes at once, and everything else when the node is ready.
 */
public final class HttpServer implements AutoCloseable {
  /**
   * Statements block, so they get threads of their own. Past this many, a call is told to come
   * back.
   */
  private static final int MOST_STATEMENTS = 128;

  private static final Duration DRAIN = Duration.ofSeconds(10);

  private final ExecutorService statements =
      new ThreadPoolExecutor(
          0,
          MOST_STATEMENTS,
          1,
          TimeUnit.MINUTES,
          new SynchronousQueue<>(),
          new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-statement-%d").build());
  private final ServerBinding binding;

  /** Port 0 takes any free one. */
  public HttpServer(Node node, String host, int port) {
    ServerSettings settings =
        ServerSettings.create(
            ConfigFactory.parseResources(HttpServer.class.getClassLoader(), "windrow-http.conf")
                .withFallback(node.system().settings().config()));
    try {
      binding =
          Http.get(node.system())
              .newServerAt(host, port)
              .withSettings(settings)
              .bind(new Routes(node, statements)::handle)
              .toCompletableFuture()
              .join();
    } catch (CompletionException e) {
      String cause = Throwables.getRootCause(e).getMessage();
      throw new WindrowException(
          ErrorCode.IN_USE, "cannot listen on " + host + ":" + port + ": " + cause, e);
    }
  }

  public int port() {
    return binding.localAddress().getPort();
  }

  /** Lets the calls under way finish. */
  @Override
  public void close() {
    binding.terminate(DRAIN).toCompletableFuture().join();
    statements.shutdownNow();
  }
}
