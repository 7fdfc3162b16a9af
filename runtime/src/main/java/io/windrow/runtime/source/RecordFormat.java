package io.windrow.runtime.source;

import io.windrow.core.catalog.Table;
import io.windrow.formats.avro.AvroRecords;
import io.windrow.formats.avro.SchemaRegistry;
import io.windrow.runtime.serving.JsonRows;
import java.util.Map;
import java.util.function.Function;

/** Makes rows of the values of a source's records. */
interface RecordFormat {
  /**
   * The reader throws for a bad record, or with UNAVAILABLE if it cannot tell yet. {@code now}
   * serves {@code DEFAULT now()}.
   */
  Function<byte[], byte[]> reader(Table table, long now);

  static RecordFormat of(SourceDefinition source, Map<String, String> settings) {
    RecordFormat json =
        (table, now) -> new JsonRows(table, source.zone(), now, JsonRows.Purpose.STREAM)::readOne;
    return source
        .registry()
        .<RecordFormat>map(
            url -> {
              SchemaRegistry registry =
                  new SchemaRegistry(url, settings.get("basic.auth.user.info"));
              return (table, now) ->
                  json.reader(table, now)
                      .compose(new AvroRecords(registry::schema, table.schema())::toJson);
            })
        .orElse(json);
  }
}
