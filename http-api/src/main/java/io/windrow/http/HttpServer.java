package io.windrow.http;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.Node;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.pekko.http.javadsl.ConnectionContext;
import org.apache.pekko.http.javadsl.Http;
import org.apache.pekko.http.javadsl.ServerBinding;
import org.apache.pekko.http.javadsl.ServerBuilder;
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
  private final Routes routes;
  private final ServerBinding binding;
  private final String url;

  /** Port 0 takes any free one. */
  public HttpServer(Node node, String host, int port) {
    Config config = node.system().settings().config();
    if (!mayListen(node, host)) {
      throw new WindrowException(
          ErrorCode.FORBIDDEN,
          "anyone who can reach "
              + host
              + " could read and change all data; set WINDROW_ADMIN_TOKEN, create a token first, or allow it with --insecure");
    }
    routes = new Routes(node, new Gate(node.tokens(), config, host), statements);
    ServerBuilder server =
        Http.get(node.system())
            .newServerAt(host, port)
            .withSettings(
                ServerSettings.create(
                    ConfigFactory.parseResources(
                            HttpServer.class.getClassLoader(), "windrow-http.conf")
                        .withFallback(config)));
    boolean tls = !config.getString("windrow.http.tls.key-store").isEmpty();
    try {
      binding =
          (tls
                  ? server.enableHttps(
                      ConnectionContext.httpsServer(tls(config.getConfig("windrow.http.tls"))))
                  : server)
              .bind(routes::handle)
              .toCompletableFuture()
              .join();
    } catch (CompletionException e) {
      throw new WindrowException(
          ErrorCode.IN_USE,
          "cannot listen on " + host + ":" + port + ": " + Throwables.getRootCause(e).getMessage(),
          e);
    }
    url = (tls ? "https://" : "http://") + HostAndPort.fromParts(host, port());
  }

  /** A node's stored tokens count only once it has recovered. */
  public static boolean mayListen(Node node, String host) {
    try {
      return node.tokens().exist()
          || node.system().settings().config().getBoolean("windrow.http.insecure")
          || InetAddress.getByName(host).isLoopbackAddress();
    } catch (UnknownHostException e) {
      throw new WindrowException(
          ErrorCode.NOT_FOUND, "cannot listen on " + host + ": there is no such host", e);
    }
  }

  private static SSLContext tls(Config settings) {
    char[] password = settings.getString("password").toCharArray();
    try {
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(
          KeyStore.getInstance(new File(settings.getString("key-store")), password), password);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys.getKeyManagers(), null, null);
      return context;
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw new WindrowException(
          ErrorCode.INVALID_DATA,
          "cannot use the key store " + settings.getString("key-store") + ": " + e.getMessage(),
          e);
    }
  }

  public int port() {
    return binding.localAddress().getPort();
  }

  public String url() {
    return url;
  }

  /** Each as a method and a path, such as {@code GET /dbs/{db}/tables}. */
  public Set<String> routes() {
    return routes.names();
  }

  /** Lets the calls under way finish. */
  @Override
  public void close() {
    binding.terminate(DRAIN).toCompletableFuture().join();
    statements.shutdownNow();
  }
}
