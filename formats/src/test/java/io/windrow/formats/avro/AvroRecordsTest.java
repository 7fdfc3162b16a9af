package io.windrow.formats.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AvroRecordsTest {
  private static final List<Column> COLUMNS =
      List.of(
          new Column("id", ScalarType.INT),
          new Column("v", ScalarType.DOUBLE),
          new Column("ts", ScalarType.TIMESTAMP),
          new Column("s", ScalarType.STRING),
          new Column("seen", new ArrayType(ScalarType.TIMESTAMP)));
  private static final String MICROS = "{'type': 'long', 'logicalType': 'timestamp-micros'}";

  private final Map<String, String> entries = new HashMap<>();
  private final List<String> asked = new CopyOnWriteArrayList<>();
  private HttpServer server;
  private AvroRecords records;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        call -> {
          asked.add(call.getRequestHeaders().getFirst("Authorization"));
          String entry = entries.get(call.getRequestURI().getPath());
          byte[] body = requireNonNullElse(entry, "{\"error_code\": 40403}").getBytes(UTF_8);
          call.sendResponseHeaders(entry == null ? 404 : 200, body.length);
          call.getResponseBody().write(body);
          call.close();
        });
    server.start();
    records =
        new AvroRecords(
            new SchemaRegistry(
                    URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/"), "a:b")
                ::schema,
            COLUMNS);
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private static String record(String fields) {
    return ("{'type': 'record', 'name': 'e', 'fields': [" + fields + "]}").replace('\'', '"');
  }

  private static String entry(String schema, List<?> references) {
    return new ObjectMapper()
        .valueToTree(Map.of("schema", schema, "references", references))
        .toString();
  }

  private byte[] message(int id, String fields, Object... values) throws IOException {
    entries.putIfAbsent("/schemas/ids/" + id, entry(record(fields), List.of()));
    GenericData.Record record = new GenericData.Record(new Schema.Parser().parse(record(fields)));
    IntStream.range(0, values.length).forEach(field -> record.put(field, values[field]));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(ByteBuffer.allocate(5).putInt(1, id).array());
    BinaryEncoder encoder = EncoderFactory.get().blockingBinaryEncoder(out, null);
    new GenericDatumWriter<>(record.getSchema()).write(record, encoder);
    encoder.flush();
    return out.toByteArray();
  }

  private String json(byte[] message) {
    return new String(records.toJson(message), UTF_8).replace('"', '\'');
  }

  @Test
  void fieldsMayComeGoWidenAndBeRenamed() throws IOException {
    String first = "{'name': 'id', 'type': 'int'}, {'name': 'v', 'type': 'float'}";
    assertThat(json(message(1, first, 7, 0.1f))).isEqualTo("{'id':7,'v':0.10000000149011612}");
    assertThat(
            json(
                message(
                    2,
                    "{'name': 'blob', 'type': {'type': 'map', 'values': 'bytes'}}, {'name': 'amount', 'aliases': ['v'], 'type': ['null', 'double']}, {'name': 's', 'type': ['null', 'string']}, {'name': 'id', 'type': 'long'}",
                    Map.of("k", ByteBuffer.wrap(new byte[] {-1})),
                    Double.NaN,
                    null,
                    8L)))
        .isEqualTo("{'v':NaN,'s':null,'id':8}");
    assertThat(json(message(1, first, 9, 1f))).isEqualTo("{'id':9,'v':1.0}");
    assertThat(asked).containsExactly("Basic YTpi", "Basic YTpi");
  }

  @Test
  void logicalTypesKeepTheirMeaning() throws IOException {
    assertThat(
            json(
                message(
                    1,
                    "{'name': 'ts', 'type': {'type': 'long', 'logicalType': 'local-timestamp-millis'}}, {'name': 'seen', 'type': {'type': 'array', 'items': "
                        + MICROS
                        + "}}, {'name': 'v', 'type': {'type': 'bytes', 'logicalType': 'decimal', 'precision': 4, 'scale': 2}}, {'name': 's', 'type': {'type': 'int', 'logicalType': 'date'}}",
                    60_500L,
                    List.of(2_999L, -1L),
                    ByteBuffer.wrap(new byte[] {-1, 0}),
                    31)))
        .isEqualTo("{'ts':'1970-01-01T00:01:00.5','seen':[2,-1],'v':-2.56,'s':'1970-02-01'}");
  }

  @Test
  void aSchemaMayReferToAnother() throws IOException {
    String colour =
        "{'type': 'enum', 'name': 'colour', 'symbols': ['red', 'blue']}".replace('\'', '"');
    entries.put("/subjects/a colour/versions/3", entry(colour, List.of()));
    entries.put(
        "/schemas/ids/1",
        entry(
            record("{'name': 's', 'type': 'colour'}"),
            List.of(Map.of("name", "colour", "subject", "a colour", "version", 3))));
    assertThat(json(new byte[] {0, 0, 0, 0, 1, 2})).isEqualTo("{'s':'blue'}");
  }

  @Test
  void onlyARegistryThatDoesNotAnswerIsWorthAnotherTry() {
    Function<byte[], ErrorCode> code =
        message ->
            catchThrowableOfType(WindrowException.class, () -> records.toJson(message)).code();
    assertThat(code.apply("{\"id\": 1}".getBytes(UTF_8))).isEqualTo(ErrorCode.INVALID_DATA);
    assertThat(code.apply(new byte[] {0, 0, 0, 0, 5})).isEqualTo(ErrorCode.INVALID_DATA);
    entries.put("/schemas/ids/5", "<html>");
    assertThat(code.apply(new byte[] {0, 0, 0, 0, 5})).isEqualTo(ErrorCode.UNAVAILABLE);
    server.stop(0);
    assertThat(code.apply(new byte[] {0, 0, 0, 0, 5})).isEqualTo(ErrorCode.UNAVAILABLE);
  }

  @Test
  void damageIsAnErrorOfTheRecordAlone() throws IOException {
    byte[] whole =
        message(
            1,
            "{'name': 'nulls', 'type': {'type': 'array', 'items': 'null'}}, {'name': 's', 'type': 'string'}, {'name': 'seen', 'type': {'type': 'array', 'items': "
                + MICROS
                + "}}, {'name': 'next', 'type': ['null', 'e']}",
            Collections.singletonList(null),
            "some text",
            List.of(1L, 2L),
            null);
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < 300; round++) {
      byte[] damaged = Arrays.copyOf(whole, whole.length - 2 + random.nextInt(5));
      int from = 5 + random.nextInt(damaged.length - 5);
      Arrays.fill(
          damaged,
          from,
          Math.min(damaged.length, from + 1 + random.nextInt(4)),
          (byte) random.nextInt(256));
      try {
        records.toJson(damaged);
      } catch (WindrowException e) {
        assertThat(e.code()).isEqualTo(ErrorCode.INVALID_DATA);
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(200);
  }
}
