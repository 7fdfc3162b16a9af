package io.windrow.http;

import io.windrow.core.catalog.Table;
import io.windrow.core.error.Warnings;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.Page;
import io.windrow.core.type.ValueText;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.formats.codec.Encoder;
import io.windrow.runtime.Node;
import io.windrow.runtime.access.Role;
import io.windrow.runtime.serving.JsonRows;
import io.windrow.sharding.request.Deployments;
import io.windrow.sharding.routing.Writes;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.http.javadsl.model.HttpResponse;

/** The routes that store rows and serve features. */
final class DataRoutes {
  static final String IDEMPOTENCY_KEY = "Idempotency-Key";
  private static final String INPUT = "input";

  private final Node node;

  DataRoutes(Node node) {
    this.node = node;
  }

  /** {@code POST /dbs/{db}/deployments/{name}}. */
  CompletableFuture<HttpResponse> request(Call call) {
    Deployments.Compiled deployment = node.deployment(call.database(), call.name(), call.version());
    Table known = deployment.plan().requestTable();
    Table table = node.catalog().table(known.id());
    long now = System.currentTimeMillis();
    RowsBody request =
        RowsBody.read(
            call, INPUT, deployment.zone(), zone -> new JsonRows(deployment, table, zone, now));
    Page requests = request.rows().rows();
    Reservation memory = call.pass().memory();
    List<String> warnings = new ArrayList<>(0);
    checkZone(request, deployment, warnings);
    String unknown = request.rows().unknownField();
    if (unknown != null && !request.rows().stamps().places().isEmpty()) {
      warnings.add(
          "\""
              + unknown
              + "\" is no column, and a time that was left out became now(); if that field is the time, spell it as the table does, and otherwise leave it out");
    }
    if (!request.stores) {
      return node.request(deployment, requests, memory)
          .thenApply(features -> reply(call, request, deployment, features, warnings));
    }
    call.grants().require(Role.WRITE, table.database().name());
    String leftOut = request.rows().leftOut();
    if (leftOut != null) {
      throw Body.invalid(leftOut);
    }
    JsonRows.Parsed stored =
        table.schemaVersion() == known.schemaVersion()
            ? request.rows()
            : RowsBody.read(
                    call,
                    INPUT,
                    deployment.zone(),
                    zone -> new JsonRows(table, zone, now, JsonRows.Purpose.STREAM))
                .rows();
    if (stored.unknownField() != null) {
      warnings.add(
          "table \""
              + table.name()
              + "\" has no column \""
              + stored.unknownField()
              + "\", so that field was not stored; leave it out, or add the column");
    }
    memory.grow(Writes.heapFor(table, stored.rows()));
    return node.requestAndStore(
            deployment,
            requests,
            table,
            stored.rows(),
            stored.stamps(),
            call.header(IDEMPOTENCY_KEY),
            memory)
        .thenApply(
            answer -> reply(call, request, answer.deployment(), answer.features(), warnings));
  }

  /** A deployment reads times in its own zone, and every other route in the node's. */
  private void checkZone(RowsBody request, Deployments.Compiled deployment, List<String> warnings) {
    String time = request.rows().timeText();
    ZoneId usual =
        time == null || request.zone != null ? deployment.zone() : node.newSession().zone();
    if (time != null
        && !usual.equals(deployment.zone())
        && !Objects.equals(
            ValueText.parseTimestamp(time, usual),
            ValueText.parseTimestamp(time, deployment.zone()))) {
      warnings.add(
          "\""
              + time
              + "\" was read in the deployment's time zone, "
              + deployment.zone()
              + ", and an insert would read it in another; send \"time_zone\", or times with an offset");
    }
  }

  private HttpResponse reply(
      Call call,
      RowsBody request,
      Deployments.Compiled deployment,
      Page features,
      List<String> warnings) {
    RequestPlan plan = deployment.plan();
    return RowsReply.of(
        call,
        node.system(),
        json -> {
          if (request.needsSchema) {
            json.writeNumberField("version", deployment.deployment().version());
            Replies.writeSchema(json, "schema", plan.columns());
            json.writeStringField(
                "time_zone", (request.zone != null ? request.zone : deployment.zone()).getId());
          }
        },
        new RowsReply.Shape(
            plan.output().layout(),
            request.rows().asObjects() ? Encoder.distinctNames(plan.columns()) : null,
            request.onlyFinite),
        List.of(features),
        json -> {
          if (!warnings.isEmpty()) {
            Replies.writeStrings(json, "notes", Warnings.notes(warnings).stream());
          }
        });
  }

  /** {@code PUT /dbs/{db}/tables/{name}}. Every row is checked before any is stored. */
  CompletableFuture<HttpResponse> insert(Call call) {
    Table table = node.catalog().table(call.database(), call.name());
    long now = System.currentTimeMillis();
    RowsBody body =
        RowsBody.read(
            call,
            "value",
            node.newSession().zone(),
            zone -> new JsonRows(table, zone, now, JsonRows.Purpose.STORE));
    call.pass().memory().grow(Writes.heapFor(table, body.rows().rows()));
    JsonRows.Parsed rows = body.rows();
    String key = call.header(IDEMPOTENCY_KEY);
    return (body.ifAbsent
            ? node.insertIfAbsent(table, rows.rows(), rows.stamps(), key)
            : node.insert(table, rows.rows(), rows.stamps(), key))
        .thenApply(stored -> Replies.OK);
  }
}
