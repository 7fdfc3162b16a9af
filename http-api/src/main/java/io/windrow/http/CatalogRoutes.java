package io.windrow.http;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.math.LongMath;
import io.windrow.cluster.lease.Holdings;
import io.windrow.compiler.DeepStack;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Type;
import io.windrow.execution.explain.RequestOutline;
import io.windrow.execution.plan.Outline;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.runtime.Node;
import io.windrow.runtime.access.Role;
import io.windrow.sharding.placement.Load;
import io.windrow.sharding.placement.NodeView;
import io.windrow.sharding.request.Deployments;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.pekko.http.javadsl.model.HttpResponse;

/** The routes that describe databases, tables and deployments, in OpenMLDB's shapes. */
final class CatalogRoutes {
  private static final long MINUTE = 60_000;

  private final Node node;

  CatalogRoutes(Node node) {
    this.node = node;
  }

  HttpResponse cluster() {
    return Replies.data(
        json -> {
          json.writeArrayFieldStart("nodes");
          for (NodeView member : node.nodes()) {
            json.writeStartObject();
            json.writeStringField("address", member.address());
            json.writeStringField("status", member.status());
            json.writeBooleanField("reachable", member.reachable());
            json.writeBooleanField("self", member.self());
            json.writeNumberField("load", member.cores());
            json.writeArrayFieldStart("standbys");
            for (Holdings.Followed standby : member.holdings().followed()) {
              json.writeStartObject();
              json.writeNumberField("id", standby.shard());
              json.writeNumberField("lag_ms", standby.lagMillis());
              json.writeEndObject();
            }
            json.writeEndArray();
            json.writeNumberField("standbys_declined", member.holdings().declined().size());
            json.writeArrayFieldStart("shards");
            for (Map.Entry<Integer, Load> shard : member.shards().entrySet()) {
              json.writeStartObject();
              json.writeNumberField("id", shard.getKey());
              json.writeNumberField("load", shard.getValue().cores());
              json.writeNumberField("bytes", shard.getValue().bytes());
              json.writeEndObject();
            }
            json.writeEndArray();
            json.writeEndObject();
          }
          json.writeEndArray();
        });
  }

  HttpResponse databases(Call call) {
    return Replies.ok(
        json ->
            Replies.writeStrings(
                json,
                "dbs",
                call.grants().view(node.catalog(), Role.SERVE).databases().stream()
                    .map(Database::name)));
  }

  HttpResponse tables(Call call) {
    List<Table> tables = node.catalog().tables(node.catalog().database(call.database()));
    return Replies.ok(
        json -> {
          json.writeArrayFieldStart("tables");
          for (Table table : tables) {
            write(json, table);
          }
          json.writeEndArray();
        });
  }

  HttpResponse table(Call call) {
    Table table = node.catalog().table(call.database(), call.name());
    return Replies.ok(
        json -> {
          json.writeFieldName("table");
          write(json, table);
        });
  }

  /** What EXPLAIN shows, as a tree. */
  HttpResponse plan(Call call) {
    Outline plan =
        DeepStack.call(
            () ->
                RequestOutline.of(
                    node.deployment(call.database(), call.name(), call.version()).plan()));
    return Replies.data(json -> write(json, plan));
  }

  private static void write(JsonGenerator json, Outline outline) throws IOException {
    json.writeStringField("text", outline.text());
    json.writeArrayFieldStart("children");
    for (Outline child : outline.children()) {
      json.writeStartObject();
      write(json, child);
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  HttpResponse deployment(Call call) {
    Deployments.Compiled compiled = node.deployment(call.database(), call.name(), call.version());
    RequestPlan plan = compiled.plan();
    return Replies.data(
        json -> {
          json.writeStringField("name", call.name());
          json.writeNumberField("version", compiled.deployment().version());
          json.writeStringField("procedure", compiled.deployment().sql());
          Replies.writeSchema(json, "input_schema", plan.requestTable().schema());
          Replies.writeStrings(json, "input_common_cols", Stream.empty());
          Replies.writeSchema(json, "output_schema", plan.columns());
          Replies.writeStrings(json, "output_common_cols", Stream.empty());
          // The two lists are parallel: a table's database is at the table's place.
          Replies.writeStrings(
              json, "dbs", plan.tables().stream().map(table -> table.database().name()));
          Replies.writeStrings(json, "tables", plan.tables().stream().map(Table::name));
        });
  }

  private void write(JsonGenerator json, Table table) throws IOException {
    json.writeStartObject();
    json.writeStringField("name", table.name());
    json.writeStringField("db", table.database().name());
    json.writeNumberField("tid", table.id());
    json.writeNumberField("partition_num", node.shards());
    json.writeNumberField("table_partition_size", node.shards());
    json.writeNumberField("replica_num", 1);
    json.writeNumberField("format_version", RowLayout.FORMAT_VERSION);
    json.writeStringField("storage_mode", table.storageMode());
    writeColumns(
        json,
        "column_desc",
        table.columns().stream().filter(column -> column.since() == 1).toList());
    writeColumns(
        json,
        "added_column_desc",
        table.columns().stream().filter(column -> column.since() > 1).toList());
    Replies.writeStrings(json, "primary_key", table.primaryKeyNames().stream());
    json.writeStringField("known_at", table.options().get(Table.KNOWN_AT));
    json.writeBooleanField("keep_history", table.keepsHistory());
    json.writeArrayFieldStart("column_key");
    for (Index index : table.indexes()) {
      write(json, index);
    }
    json.writeEndArray();
    Replies.writeStrings(json, "partition_key", Stream.empty());
    json.writeArrayFieldStart("schema_versions");
    for (int version = 2; version <= table.schemaVersion(); version++) {
      json.writeStartObject();
      json.writeNumberField("id", version);
      json.writeNumberField("field_count", table.atVersion(version).columns().size());
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private static void writeColumns(JsonGenerator json, String field, List<TableColumn> columns)
      throws IOException {
    json.writeArrayFieldStart(field);
    for (TableColumn column : columns) {
      json.writeStartObject();
      json.writeStringField("name", column.name());
      json.writeStringField("data_type", dataType(column.type()));
      Replies.writeSqlType(json, column.type());
      json.writeBooleanField("not_null", column.notNull());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static String dataType(Type type) {
    String name = Replies.wireName(type);
    return switch (name) {
      case "Int16" -> "kSmallInt";
      case "Int32" -> "kInt";
      case "Int64" -> "kBigInt";
      case "String" -> "kVarchar";
      default -> "k" + name;
    };
  }

  private static void write(JsonGenerator json, Index index) throws IOException {
    json.writeStartObject();
    json.writeStringField("index_name", index.name());
    Replies.writeStrings(json, "col_name", index.keys().stream());
    if (index.time() != null) {
      json.writeStringField("ts_name", index.time());
    }
    json.writeObjectFieldStart("ttl");
    json.writeStringField("ttl_type", index.ttl().kind().name().toLowerCase(Locale.ROOT));
    json.writeNumberField(
        "abs_ttl", LongMath.divide(index.ttl().millis(), MINUTE, java.math.RoundingMode.CEILING));
    json.writeNumberField("lat_ttl", index.ttl().rows());
    json.writeEndObject();
    json.writeEndObject();
  }
}
