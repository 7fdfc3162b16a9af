package io.windrow.formats.debezium;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ScalarType;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChangeEventsTest {
  private static final Table TABLE =
      new Table(
          1,
          new Database(0, "d"),
          "t",
          List.of(
              new TableColumn("id", ScalarType.INT),
              new TableColumn("at", ScalarType.TIMESTAMP),
              new TableColumn("day", ScalarType.DATE),
              new TableColumn("price", ScalarType.DOUBLE),
              new TableColumn("note", ScalarType.STRING)),
          List.of(),
          Map.of(Table.PRIMARY_KEY, "0"));

  private static byte[] bytes(String json) {
    return json == null ? null : json.replace('\'', '"').getBytes(UTF_8);
  }

  private static List<String> read(String key, String value) {
    return new ChangeEvents(TABLE)
        .read(bytes(key), bytes(value)).stream()
            .map(
                change ->
                    (change.removes() ? "-" : "+")
                        + new String(change.row(), UTF_8).replace('"', '\'')
                        + (change.unchanged().isEmpty() ? "" : change.unchanged()))
            .toList();
  }

  private static String typed(String field, String schema, String value) {
    return "{'schema': {'fields': [{'field': 'after', 'fields': [{'field': '%1$s', %2$s}]}]}, 'payload': {'op': 'c', 'after': {'%1$s': %3$s}}}"
        .formatted(field, schema, value);
  }

  @Test
  void eachOperationPutsOrRemovesItsRow() {
    assertThat(read("{'id': 1}", "{'op': 'r', 'after': {'id': 1, 'other': 2}}"))
        .containsExactly("+{'id':1}");
    assertThat(read("{'id': 1}", "{'op': 'u', 'before': null, 'after': {'id': 1, 'note': null}}"))
        .containsExactly("+{'id':1,'note':null}");
    assertThat(read(null, "{'op': 'u', 'before': {'id': 1, 'note': 'x'}, 'after': {'id': 2}}"))
        .containsExactly("-{'id':1}", "+{'id':2}");
    assertThat(read(null, "{'op': 'd', 'before': {'id': 1, 'at': 0}}"))
        .containsExactly("-{'id':1}");
    assertThat(read("{'schema': {}, 'payload': {'id': 3}}", null)).containsExactly("-{'id':3}");
    assertThat(read("{'id': 3}", "{'schema': null, 'payload': null}")).containsExactly("-{'id':3}");
    assertThat(
            read(
                "{'id': 1}",
                "{'op': 'u', 'after': {'id': 1, 'note': '__debezium_unavailable_value'}}"))
        .containsExactly("+{'id':1}{4}");
  }

  @Test
  void theSchemaSaysWhatANumberCounts() {
    assertThat(read(null, typed("at", "'name': 'io.debezium.time.MicroTimestamp'", "-1")))
        .containsExactly("+{'at':'1969-12-31T23:59:59.999'}");
    assertThat(read(null, typed("at", "'name': 'io.debezium.time.NanoTimestamp'", "1500000000")))
        .containsExactly("+{'at':'1970-01-01T00:00:01.5'}");
    assertThat(read(null, typed("day", "'name': 'io.debezium.time.Date'", "19000")))
        .containsExactly("+{'day':'2022-01-08'}");
    assertThat(
            read(
                null,
                typed(
                    "price",
                    "'name': 'org.apache.kafka.connect.data.Decimal', 'parameters': {'scale': '2'}",
                    "'z8c='")))
        .containsExactly("+{'price':-123.45}");
    assertThat(read(null, typed("price", "'type': 'string'", "'12.50'")))
        .containsExactly("+{'price':12.50}");
    assertThat(
            read(
                null,
                "{'op': 'c', 'after': {'at': 1700000000123456, 'day': 1, 'price': {'scale': 1, 'value': 'Dw=='}}}"))
        .containsExactly("+{'at':'2023-11-14T22:13:20.123','day':'1970-01-02','price':1.5}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      {'id': 1, 'region': 2} | {'op': 'c', 'after': {'id': 1}}         | they have to be the same
                             |                                         | does not have its primary key
                             | {'op': 't'}                             | run TRUNCATE
                             | {'id': 1}                               | no change event
                             | {'op': 'c', 'after': null}              | no row
                             | {'op': 'c'} more                        | not JSON
                             | {'op': 'c', 'after': {'price': '1234'}} | may be a decimal in Base64
                             | {'op': 'c', 'after': {'at': 86400000}}  | let the connector send schemas
      """)
  void whatCouldBeMisreadIsRefused(String key, String value, String reason) {
    assertThatThrownBy(() -> read(key, value))
        .isInstanceOf(WindrowException.class)
        .hasMessageContaining(reason);
  }
}
