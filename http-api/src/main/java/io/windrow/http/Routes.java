package io.windrow.http;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Sets;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.Node;
import io.windrow.runtime.access.Grants;
import io.windrow.runtime.access.Role;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.jspecify.annotations.Nullable;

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

  /** Request rows are also computed where they are decoded, so fewer of them count as small. */
  private static final int SMALL_REQUEST_BYTES = 16 << 10;

  private static final String SQL = "POST /dbs/{db}";

  /** The role is needed in the path's database. Without one, any caller who is let in will do. */
  private record Route(
      @Nullable Role role,
      boolean readsBodyItself,
      Function<Call, CompletableFuture<HttpResponse>> handler) {
    Route(@Nullable Role role, Function<Call, CompletableFuture<HttpResponse>> handler) {
      this(role, false, handler);
    }
  }

  private final Node node;
  private final Gate gate;
  private final Admission admission;
  private final Executor statements;

  /** These tell nothing of the data, so they need no token, and are never shed. */
  private final Map<String, Function<String, HttpResponse>> open = new HashMap<>();

  private final Map<String, Route> guarded = new HashMap<>();

  Routes(Node node, Gate gate, Executor statements) {
    this.node = node;
    this.gate = gate;
    this.statements = statements;
    admission = new Admission(node.system().settings().config(), node.budget());
    open.put("GET /health/live", name -> Replies.OK);
    open.put("GET /health/ready", name -> ready());
    open.put("GET /health/journal", name -> journal());
    open.put("GET /", name -> Pages.of("console/index.html"));
    open.put("GET /console/{name}", name -> Pages.of("console/" + name));
    open.put("GET /openapi.json", name -> Pages.of("openapi.json"));

    DataRoutes data = new DataRoutes(node);
    StatementRoutes sql = new StatementRoutes(node);
    CatalogRoutes catalog = new CatalogRoutes(node);
    guarded.put(
        "POST /dbs/{db}/deployments/{name}",
        new Route(Role.SERVE, bySize(SMALL_REQUEST_BYTES, data::request)));
    guarded.put(
        "PUT /dbs/{db}/tables/{name}",
        new Route(Role.WRITE, bySize(SMALL_BODY_BYTES, data::insert)));
    guarded.put(SQL, new Route(null, aside(sql::run)));
    OfflineRoutes offline = new OfflineRoutes(node);
    LongUploads uploads = new LongUploads(node.system(), statements, this::failure);
    guarded.put(
        "POST /dbs/{db}/backfill",
        new Route(Role.WRITE, true, call -> uploads.start(call, offline::backfill)));
    guarded.put(
        "POST /dbs/{db}/tables/{name}/offline",
        new Route(Role.WRITE, true, call -> uploads.start(call, offline::insert)));
    guarded.put("DELETE /statements/{name}", new Route(null, here(sql::cancel)));
    guarded.put("GET /dbs", new Route(null, here(catalog::databases)));
    guarded.put("GET /dbs/{db}/tables", new Route(Role.SERVE, here(catalog::tables)));
    guarded.put("GET /dbs/{db}/tables/{name}", new Route(Role.SERVE, here(catalog::table)));
    guarded.put(
        "GET /dbs/{db}/deployments/{name}", new Route(Role.SERVE, aside(catalog::deployment)));
    guarded.put(
        "GET /dbs/{db}/deployments/{name}/plan", new Route(Role.SERVE, aside(catalog::plan)));
    guarded.put("POST /refresh", new Route(null, here(call -> Replies.OK)));
    guarded.put("GET /cluster", new Route(null, here(call -> catalog.cluster())));
    guarded.put("GET /metrics", new Route(null, aside(this::metrics)));
  }

  Set<String> names() {
    return Sets.union(open.keySet(), guarded.keySet());
  }

  private HttpResponse ready() {
    requireReady();
    return node.holdsLease()
        ? Replies.OK
        : Replies.failure(
            new WindrowException(
                ErrorCode.UNAVAILABLE, "this node has lost touch with the cluster"));
  }

  /**
   * Reads go on without the journal, so it has a probe of its own, which takes no node out of
   * service.
   */
  private HttpResponse journal() {
    requireReady();
    return node.reachesJournal()
        ? Replies.OK
        : Replies.failure(
            new WindrowException(
                ErrorCode.UNAVAILABLE, "the journal takes no writes; the node's log says why"));
  }

  /** The metrics name every deployment. */
  private HttpResponse metrics(Call call) {
    call.grants().require(Role.SERVE, Grants.EVERYWHERE);
    return HttpResponse.create().withEntity(ContentTypes.TEXT_PLAIN_UTF8, node.metrics().scrape());
  }

  private void requireReady() {
    if (!node.isReady()) {
      throw new WindrowException(ErrorCode.UNAVAILABLE, "the node is starting or stopping");
    }
  }

  CompletionStage<HttpResponse> handle(HttpRequest request) {
    try {
      return route(request);
    } catch (RuntimeException e) {
      return afterBody(request, failure(e));
    }
  }

  /** Many clients read the answer only when they have sent everything. */
  private CompletionStage<HttpResponse> afterBody(HttpRequest request, HttpResponse response) {
    return request.entity().isStrict()
        ? CompletableFuture.completedFuture(response)
        : request
            .discardEntityBytes(node.system())
            .completionStage()
            .handleAsync((done, failure) -> response, Runnable::run);
  }

  private CompletionStage<HttpResponse> route(HttpRequest request) {
    List<String> path = ImmutableList.copyOf(request.getUri().pathSegments());
    String key = request.method().value() + " " + shape(path);
    boolean inDatabase = path.size() > 1 && path.get(0).equals("dbs");
    String database = inDatabase ? path.get(1) : "";
    String name = path.stream().skip(inDatabase ? 3 : 1).findFirst().orElse("");
    Route route = guarded.get(key);
    if (route == null) {
      return afterBody(
          request,
          Optional.ofNullable(open.get(key))
              .orElseThrow(
                  () ->
                      new WindrowException(
                          ErrorCode.NOT_FOUND,
                          "there is no route "
                              + request.method().value()
                              + " "
                              + request.getUri().path()))
              .apply(name));
    }
    requireReady();
    Grants grants = gate.admit(request);
    if (route.role() != null) {
      grants.require(route.role(), database);
    }
    if (route.readsBodyItself()) {
      return route
          .handler()
          .apply(new Call(request, grants, database, name, new byte[0], admission.open()));
    }
    if (request.entity().getContentLengthOption().orElse(0) > Limits.BODY_BYTES) {
      throw Upload.tooLarge();
    }
    Admission.Pass pass = admission.open();
    return Upload.read(request.entity(), pass.memory(), node.system())
        .thenCompose(
            body -> {
              pass.start(body.length, key.equals(SQL));
              return route.handler().apply(new Call(request, grants, database, name, body, pass));
            })
        .handle(
            (response, failure) -> {
              if (failure != null || response.entity().isStrict()) {
                pass.close(); // a reply that streams does that itself
              }
              return failure == null ? response : failure(failure);
            });
  }

  private HttpResponse failure(Throwable thrown) {
    if (WindrowException.from(thrown).code() == ErrorCode.OVERLOADED) {
      node.metrics().shed();
    }
    return Replies.failure(thrown);
  }

  /** The path with placeholders for the names in it, which are its second and fourth parts. */
  private static String shape(List<String> path) {
    StringBuilder shape = new StringBuilder();
    for (int i = 0; i < path.size(); i++) {
      boolean isName = i % 2 == 1 && !path.get(0).equals("health");
      shape
          .append('/')
          .append(
              !isName
                  ? path.get(i).replace("/", "%2F")
                  : i == 1 && path.get(0).equals("dbs") ? "{db}" : "{name}");
    }
    return path.isEmpty() ? "/" : shape.toString();
  }

  private static Function<Call, CompletableFuture<HttpResponse>> here(
      Function<Call, HttpResponse> handler) {
    return call -> CompletableFuture.completedFuture(handler.apply(call));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the inner future is composed
  private Function<Call, CompletableFuture<HttpResponse>> bySize(
      int small, Function<Call, CompletableFuture<HttpResponse>> handler) {
    return call ->
        call.body().length <= small
            ? handler.apply(call)
            : aside(handler).apply(call).thenCompose(Function.identity());
  }

  /** For a handler that may block. */
  private <T> Function<Call, CompletableFuture<T>> aside(Function<Call, T> handler) {
    return call -> {
      try {
        return CompletableFuture.supplyAsync(() -> handler.apply(call), statements);
      } catch (RejectedExecutionException e) {

        throw new WindrowException(
            ErrorCode.OVERLOADED, "too many statements are running; try again", e);
      }
    };
  }
}
