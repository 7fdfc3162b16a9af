package io.windrow.http;

import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableList;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.Node;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpEntity;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.scaladsl.model.EntityStreamSizeException;

/**
 * Finds a call's handler by its method and path. It does without the routing DSL, which would cost
 * more than a request.
 */
final class Routes {
  /**
   * A body up to this size is decoded on the dispatcher. A larger one would hold up the requests
   * behind it.
   */
  private static final int SMALL_BODY_BYTES = 128 << 10;

  private static final long BODY_TIMEOUT_MILLIS = 60_000;

  private final Node node;
  private final Executor statements;
  private final DataRoutes data;
  private final CatalogRoutes catalog;

  Routes(Node node, Executor statements) {
    this.node = node;
    this.statements = statements;
    data = new DataRoutes(node);
    catalog = new CatalogRoutes(node);
  }

  CompletionStage<HttpResponse> handle(HttpRequest request) {
    return body(request.entity())
        .thenCompose(body -> route(request, body))
        .exceptionally(Replies::failure);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the outcome completes the result
  private CompletableFuture<byte[]> body(HttpEntity entity) {
    if (entity instanceof HttpEntity.Strict strict) {
      return CompletableFuture.completedFuture(strict.getData().toArray());
    }
    CompletableFuture<byte[]> body = new CompletableFuture<>();
    entity
        .withSizeLimit(Limits.BODY_BYTES)
        .toStrict(BODY_TIMEOUT_MILLIS, Limits.BODY_BYTES, node.system())
        .whenCompleteAsync(
            (whole, failure) -> {
              if (failure == null) {
                body.complete(whole.getData().toArray());
              } else {
                body.completeExceptionally(
                    Throwables.getRootCause(failure) instanceof EntityStreamSizeException
                        ? Limits.exceeded("the size of a body in bytes", Limits.BODY_BYTES)
                        : new WindrowException(
                            ErrorCode.SYNTAX, "the body did not arrive whole", failure));
              }
            },
            Runnable::run);
    return body;
  }

  private CompletableFuture<HttpResponse> route(HttpRequest request, byte[] body) {
    List<String> path = ImmutableList.copyOf(request.getUri().pathSegments());
    String route = request.method().value() + " " + shape(path);
    if (route.equals("GET /health/live")) {
      return CompletableFuture.completedFuture(Replies.OK);
    }
    if (!node.isReady()) {
      throw new WindrowException(ErrorCode.UNAVAILABLE, "the node is starting or stopping");
    }
    return switch (route) {
      case "POST /dbs/{db}/deployments/{name}" ->
          sized(body, () -> data.request(path.get(1), path.get(3), body));
      case "PUT /dbs/{db}/tables/{name}" -> {
        String idempotencyKey =
            request.getHeader("Idempotency-Key").map(HttpHeader::value).orElse(null);
        yield sized(body, () -> data.insert(path.get(1), path.get(3), body, idempotencyKey));
      }
      case "POST /dbs/{db}" -> aside(() -> data.query(path.get(1), body));
      case "GET /dbs/{db}/deployments/{name}" ->
          aside(() -> catalog.deployment(path.get(1), path.get(3)));
      default ->
          CompletableFuture.completedFuture(
              switch (route) {
                case "GET /health/ready" -> node.holdsLease() ? Replies.OK : Replies.failure(new WindrowException(ErrorCode.UNAVAILABLE, "this node has lost touch with the cluster"));
case "POST /refresh" -> Replies.OK; case "GET /cluster" -> catalog.cluster();
                case "GET /metrics" ->
                    HttpResponse.create()
                        .withEntity(ContentTypes.TEXT_PLAIN_UTF8, node.metrics().scrape());
                case "GET /dbs" -> catalog.databases();
                case "GET /dbs/{db}/tables" -> catalog.tables(path.get(1));
                case "GET /dbs/{db}/tables/{name}" -> catalog.table(path.get(1), path.get(3));
                default ->
                    throw new WindrowException(
                        ErrorCode.NOT_FOUND,
                        "there is no route "
                            + request.method().value()
                            + " "
                            + request.getUri().path());
              });
    };
  }

  /** The path with placeholders for the names in it. */
  private static String shape(List<String> path) {
    if (path.size() < 2 || path.size() > 4 || !path.get(0).equals("dbs")) {
      return "/" + String.join("/", path);
    }
    return "/dbs/{db}"
        + (path.size() > 2 ? "/" + path.get(2) : "")
        + (path.size() > 3 ? "/{name}" : "");
  }

  private CompletableFuture<HttpResponse> sized(
      byte[] body, Supplier<CompletableFuture<HttpResponse>> handler) {
    return body.length <= SMALL_BODY_BYTES
        ? handler.get()
        : aside(() -> handler).thenCompose(Supplier::get);
  }

  private <T> CompletableFuture<T> aside(Supplier<T> handler) {
    try {
      return CompletableFuture.supplyAsync(handler, statements);
    } catch (RejectedExecutionException e) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE, "too many statements are running; try again", e);
    }
  }
}
