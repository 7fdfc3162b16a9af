package io.windrow.runtime.source;

import static java.util.Objects.requireNonNullElse;

import io.windrow.core.catalog.Table;
import io.windrow.formats.avro.AvroRecords;
import io.windrow.formats.avro.SchemaRegistry;
import io.windrow.formats.debezium.ChangeEvents;
import io.windrow.runtime.serving.JsonRows;
import io.windrow.window.protocol.Proposal;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Makes changes of a source's records. */
interface RecordFormat {
  /** A row to store, or with a primary key any {@link Proposal}, of which it has the parts. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Change(Proposal.Kind kind, byte[] row, byte[] other) {
    private static final byte[] NONE = {};

    static Change put(byte[] row) {
      return new Change(Proposal.Kind.PUT, row, NONE);
    }
  }

  /** No record makes more. */
  int MOST_CHANGES = 2;

  /**
   * The reader throws for a bad record, or with UNAVAILABLE if it cannot tell yet. {@code now}
   * serves {@code DEFAULT now()}.
   */
  Function<ConsumerRecord<byte[], byte[]>, List<Change>> reader(Table table, long now);

  static RecordFormat of(SourceDefinition source, Map<String, String> settings) {
    if (source.isDebezium()) {
      return (table, now) -> changeEvents(table, source.zone(), now);
    }
    Optional<SchemaRegistry> registry =
        source.registry().map(url -> new SchemaRegistry(url, settings.get("basic.auth.user.info")));
    return (table, now) -> {
      JsonRows rows = new JsonRows(table, source.zone(), now, JsonRows.Purpose.STREAM);
      UnaryOperator<byte[]> toJson =
          registry.isEmpty()
              ? UnaryOperator.identity()
              : new AvroRecords(registry.get()::schema, table.schema())::toJson;
      return record ->
          List.of(
              Change.put(
                  rows.readOne(toJson.apply(requireNonNullElse(record.value(), new byte[0])))));
    };
  }

  private static Function<ConsumerRecord<byte[], byte[]>, List<Change>> changeEvents(
      Table table, ZoneId zone, long now) {
    ChangeEvents events = new ChangeEvents(table);
    JsonRows rows = new JsonRows(table, zone, now, JsonRows.Purpose.STREAM);
    JsonRows keys = new JsonRows(table.withoutNotNull(), zone, now, JsonRows.Purpose.STREAM);
    return record ->
        events.read(record.key(), record.value()).stream()
            .map(
                change ->
                    new Change(
                        change.removes()
                            ? Proposal.Kind.REMOVE
                            : change.unchanged().isEmpty()
                                ? Proposal.Kind.PUT
                                : Proposal.Kind.PATCH,
                        (change.removes() ? keys : rows).readOne(change.row()),
                        change.unchanged().toByteArray()))
            .toList();
  }
}
