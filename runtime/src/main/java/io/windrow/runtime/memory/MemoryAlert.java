package io.windrow.runtime.memory;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import com.typesafe.config.Config;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.window.shard.NodeMemory;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Says once when a node's rows pass a share of their limit, and once when they are well below it
 * again.
 */
public final class MemoryAlert {
  private static final Logger LOG = LoggerFactory.getLogger(MemoryAlert.class);
  private static final Duration WEBHOOK_TIMEOUT = Duration.ofSeconds(5);

  /** A node that hovers at the threshold must not alert on every check. */
  private static final double CLEARS_AT = 0.9;

  private final NodeMemory memory;
  private final double share;
  private final @Nullable URI webhook;
  private final Supplier<HttpClient> client =
      Suppliers.memoize(
          () ->
              HttpClient.newBuilder()
                  .version(HttpClient.Version.HTTP_1_1)
                  .connectTimeout(WEBHOOK_TIMEOUT)
                  .build());
  private volatile boolean firing;

  public MemoryAlert(NodeMemory memory, Config config) {
    this.memory = memory;
    share = config.getDouble("windrow.memory-alert.share");
    String url = config.getString("windrow.memory-alert.webhook");
    webhook = url.isEmpty() ? null : parse(url);
  }

  /** A webhook's URL is often a secret, so no message repeats it. */
  private static URI parse(String url) {
    try {
      return HttpRequest.newBuilder(URI.create(url)).build().uri();
    } catch (IllegalArgumentException e) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT, "windrow.memory-alert.webhook is not an http or https URL");
    }
  }

  public boolean isFiring() {
    return firing;
  }

  public synchronized void check() {
    long used = memory.stored();
    boolean high = (double) used > (double) memory.limit() * share * (firing ? CLEARS_AT : 1);
    if (high == firing) {
      return;
    }
    firing = high;
    String text =
        String.format(
            Locale.ROOT,
            "Stored rows take %.1f MB of max_memory_mb = %d%s",
            MemoryGuard.megabytes(used),
            memory.limit() >> 20,
            high ? "; writes are refused at the limit" : "; the alert is over");
    LOG.warn("{}", text);
    if (webhook != null) {
      post(
          webhook,
          JsonNodeFactory.instance
              .objectNode()
              .put("alert", "memory")
              .put("state", high ? "firing" : "resolved")
              .put("used_bytes", used)
              .put("limit_bytes", memory.limit())
              .put("text", text)
              .toString());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the outcome is logged
  private void post(URI url, String body) {
    client
        .get()
        .sendAsync(
            HttpRequest.newBuilder(url)
                .timeout(WEBHOOK_TIMEOUT)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.discarding())
        .whenComplete(
            (response, failure) -> {
              if (failure != null || response.statusCode() >= 300) {
                LOG.warn(
                    "The memory alert's webhook failed: {}",
                    failure != null
                        ? Throwables.getRootCause(failure).getClass().getSimpleName()
                        : "status " + response.statusCode());
              }
            });
  }
}
