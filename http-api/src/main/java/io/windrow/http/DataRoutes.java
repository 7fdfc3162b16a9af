package io.windrow.http;

import com.fasterxml.jackson.core.JsonParser;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Page;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.offline.file.Encoder;
import io.windrow.runtime.Node;
import io.windrow.runtime.access.Role;
import io.windrow.runtime.serving.JsonRows;
import io.windrow.sharding.request.Deployments;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.jspecify.annotations.Nullable;

/**
 * The routes that store rows and serve features. As in OpenMLDB, unknown fields of a body are
 * passed over.
 */
final class DataRoutes {
  private static final String IDEMPOTENCY_KEY = "Idempotency-Key";

  private final Node node;

  DataRoutes(Node node) {
    this.node = node;
  }

  /** {@code POST /dbs/{db}/deployments/{name}}. */
  CompletableFuture<HttpResponse> request(Call call) {
    Deployments.Compiled deployment = node.deployment(call.database(), call.name(), call.version());
    RequestPlan plan = deployment.plan();
    RequestBody request =
        new RequestBody(
            new JsonRows(
                plan.requestTable(),
                deployment.input(),
                deployment.zone(),
                JsonRows.Purpose.REQUEST));
    Body.read(call.body(), request);
    JsonRows.Parsed input = Body.required(request.input, "input");
    if (request.stores) {
      call.grants().require(Role.WRITE, plan.requestTable().database().name());
    }
    CompletableFuture<Page> served = node.request(deployment, input.rows());
    // The rows are stored after their features are computed, or each would count twice in its own
    // window.
    return (!request.stores
            ? served
            : served.thenCompose(
                features ->
                    node.insert(
                            node.catalog().table(plan.requestTable().id()),
                            input.rows(),
                            call.header(IDEMPOTENCY_KEY))
                        .thenApply(stored -> features)))
        .thenApply(
            features ->
                Replies.data(
                    json -> {
                      if (request.needsSchema) {
                        json.writeNumberField("version", deployment.deployment().version());
                        Replies.writeSchema(json, "schema", plan.columns());
                      }
                      Replies.writeRows(
                          json,
                          plan.output().layout(),
                          input.asObjects() ? Encoder.distinctNames(plan.columns()) : null,
                          List.of(features),
                          request.onlyFinite);
                    }));
  }

  private static final class RequestBody implements Body.FieldReader {
    final JsonRows rows;
    JsonRows.@Nullable Parsed input;
    boolean needsSchema;
    boolean stores;
    boolean onlyFinite;

    RequestBody(JsonRows rows) {
      this.rows = rows;
    }

    @Override
    public void read(String field, JsonParser json) throws IOException {
      switch (field) {
        case "input" -> {
          Body.requireArray(json, field);
          input = rows.read(json, field);
        }
        case "store" -> stores = Body.flag(json, field);
        case "need_schema" -> needsSchema = Body.flag(json, field);
        case "write_nan_and_inf_null" -> onlyFinite = Body.flag(json, field);
        default -> json.skipChildren();
      }
    }
  }

  /** {@code PUT /dbs/{db}/tables/{name}}. Every row is checked before any is stored. */
  CompletableFuture<HttpResponse> insert(Call call) {
    Table table = node.catalog().table(call.database(), call.name());
    AtomicReference<JsonRows.Parsed> value = new AtomicReference<>();
    Body.read(
        call.body(),
        (field, json) -> {
          if (!field.equals("value")) {
            json.skipChildren();
            return;
          }
          Body.requireArray(json, field);
          if (value.getAndSet(
                  new JsonRows(
                          table, table.layout(), node.newSession().zone(), JsonRows.Purpose.STORE)
                      .read(json, field))
              != null) {
            throw Body.invalid("the body has \"value\" twice");
          }
        });
    return node.insert(
            table, Body.required(value.get(), "value").rows(), call.header(IDEMPOTENCY_KEY))
        .thenApply(stored -> Replies.OK);
  }
}
