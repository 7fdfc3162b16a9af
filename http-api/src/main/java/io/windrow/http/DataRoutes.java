package io.windrow.http;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.plan.RequestPlan;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.offline.file.Encoder;
import io.windrow.offline.file.text.BadValue;
import io.windrow.runtime.Node;
import io.windrow.runtime.session.Session;
import io.windrow.runtime.statement.Result;
import io.windrow.sharding.request.Deployments;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.jspecify.annotations.Nullable;

/**
 * The routes that run statements, store rows and serve features. As in OpenMLDB, unknown fields of
 * a body are passed over.
 */
final class DataRoutes {
  private final Node node;

  DataRoutes(Node node) {
    this.node = node;
  }

  /** {@code POST /dbs/{db}/deployments/{name}}. */
  CompletableFuture<HttpResponse> request(String database, String name, byte[] body) {
    Deployments.Compiled deployment = node.deployment(database, name);
    RequestPlan plan = deployment.plan();
    RequestBody request =
        new RequestBody(
            new JsonRows(
                plan.requestTable(),
                deployment.input(),
                deployment.zone(),
                JsonRows.Purpose.REQUEST));
    Body.read(body, request);
    JsonRows.Parsed input = Body.required(request.input, "input");
    return deployment
        .driver()
        .request(input.rows())
        .thenApply(
            features ->
                Replies.data(
                    json -> {
                      if (request.needsSchema) {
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
    boolean onlyFinite;

    RequestBody(JsonRows rows) {
      this.rows = rows;
    }

    @Override
    public void read(String field, JsonParser json) throws IOException {
      switch (field) {
        case "input" -> input = rows.read(json, field);
        case "need_schema" -> needsSchema = Body.flag(json, field);
        case "write_nan_and_inf_null" -> onlyFinite = Body.flag(json, field);
        default -> json.skipChildren();
      }
    }
  }

  /** {@code PUT /dbs/{db}/tables/{name}}. Every row is checked before any is stored. */
  CompletableFuture<HttpResponse> insert(
      String database, String name, byte[] body, @Nullable String idempotencyKey) {
    Table table = node.catalog().table(database, name);
    AtomicReference<JsonRows.Parsed> value = new AtomicReference<>();
    Body.read(
        body,
        (field, json) -> {
          if (!field.equals("value")) {
            json.skipChildren();
          } else if (value.getAndSet(
                  new JsonRows(
                          table, table.layout(), node.newSession().zone(), JsonRows.Purpose.STORE)
                      .read(json, field))
              != null) {
            throw Body.invalid("the body has \"value\" twice");
          }
        });
    return node.insert(table, Body.required(value.get(), "value").rows(), idempotencyKey)
        .thenApply(stored -> Replies.OK);
  }

  /** {@code POST /dbs/{db}}. It blocks. */
  HttpResponse query(String database, byte[] body) {
    QueryBody query = new QueryBody(node.newSession().use(database));
    Body.read(body, query);
    Result result =
        node.execute(query.session, Body.required(query.sql, "sql"), query.parameters());
    return Replies.data(
        json -> {
          Replies.writeStrings(json, "columns", result.columns().stream().map(Column::name));
          Replies.writeStrings(
              json,
              "schema",
              result.columns().stream().map(column -> Replies.wireName(column.type())));
          Replies.writeRows(
              json, RowLayout.of(result.columns()), null, result.pages(), query.onlyFinite);
          if (!result.notes().isEmpty()) {
            Replies.writeStrings(json, "notes", result.notes().stream());
          }
        });
  }

  private static final class QueryBody implements Body.FieldReader {
    private record Token(JsonToken kind, String text) {}

    final Session session;
    private final List<ScalarType> types = new ArrayList<>();
    private final List<Token> values = new ArrayList<>();
    @Nullable String sql;
    boolean onlyFinite;

    QueryBody(Session session) {
      this.session = session;
    }

    @Override
    public void read(String field, JsonParser json) throws IOException {
      switch (json.hasToken(JsonToken.VALUE_NULL) ? "" : field) {
        case "sql" -> sql = Body.text(json, field);
        case "mode" -> setMode(Body.text(json, field).toLowerCase(Locale.ROOT));
        case "time_zone" -> session.set(field, Body.text(json, field));
        case "write_nan_and_inf_null" -> onlyFinite = Body.flag(json, field);
        case "input" -> Body.readObject(json, "\"input\"", this::readInput);
        default -> json.skipChildren();
      }
    }

    private void setMode(String mode) {
      if (!Set.of("online", "onsync", "offsync", "offasync").contains(mode)) {
        throw Body.invalid("\"mode\" is online, onsync, offsync or offasync, not \"" + mode + "\"");
      }
      session
          .set("execute_mode", mode.startsWith("on") ? "online" : "offline")
          .set("sync_job", Boolean.toString(mode.equals("onsync") || mode.equals("offsync")));
    }

    private void readInput(String field, JsonParser json) throws IOException {
      Body.requireArray(json, "input." + field);
      for (; json.nextToken() != JsonToken.END_ARRAY; json.skipChildren()) {
        String text = json.getText();
        if (field.equals("schema")) {
          types.add(
              ScalarType.named(text)
                  .orElseThrow(
                      () -> Body.invalid("unknown type \"" + text + "\" in input.schema")));
        } else if (field.equals("data")) {
          values.add(new Token(json.currentToken(), text));
        }
      }
    }

    List<Expr.Constant> parameters() {
      if (types.size() != values.size()) {
        throw Body.invalid(
            "input.schema has "
                + types.size()
                + " types, and input.data has "
                + values.size()
                + " values");
      }
      return IntStream.range(0, types.size())
          .mapToObj(
              i -> {
                try {
                  return new Expr.Constant(
                      JsonRows.value(
                          values.get(i).kind(), values.get(i).text(), types.get(i), session.zone()),
                      types.get(i));
                } catch (BadValue e) {
                  throw Body.invalid("parameter " + (i + 1) + ": " + e.reason());
                }
              })
          .toList();
    }
  }
}
