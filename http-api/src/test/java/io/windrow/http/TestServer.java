package io.windrow.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.typesafe.config.ConfigFactory;
import io.windrow.runtime.Node;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * A real node behind a real socket. Calls are written by hand, since clients refuse to send some
 * headers.
 */
final class TestServer implements AutoCloseable {
  static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  record Answer(int status, String head, String body) {
    JsonNode json() {
      try {
        return JSON.readTree(body);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    /** The rows of a success, as JSON. */
    String rows() {
      assertThat(status).as(body).isEqualTo(200);
      return json().at("/data/data").toString();
    }

    void failsWith(int wanted, String cause) {
      assertThat(status).as(body).isEqualTo(wanted);
      assertThat(json().get("msg").asText()).contains(cause);
    }
  }

  final Node node;
  final HttpServer server;

  TestServer(Path folder, String settings) throws IOException {
    node =
        Node.start(
            ConfigFactory.parseString(settings)
                .withFallback(
                    ConfigFactory.parseMap(
                        Map.of(
                            "windrow.data-dir",
                            folder.resolve("files/data").toString(),
                            "windrow.file-roots",
                            List.of(
                                Files.createDirectories(folder.resolve("files")).toString())))));
    server = new HttpServer(node, "127.0.0.1", 0);
  }

  Answer call(String route, String body, String... headers) {
    return call(route, body.getBytes(UTF_8), headers);
  }

  Answer call(String route, byte[] body, String... headers) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
      socket.setSoTimeout(60_000);
      String host =
          Arrays.stream(headers).anyMatch(header -> header.startsWith("Host:"))
              ? ""
              : "Host: 127.0.0.1:" + server.port() + "\r\n";
      socket
          .getOutputStream()
          .write(
              (route
                      + " HTTP/1.1\r\n"
                      + host
                      + Arrays.stream(headers).map(header -> header + "\r\n").collect(joining())
                      + "Connection: close\r\nContent-Length: "
                      + body.length
                      + "\r\n\r\n")
                  .getBytes(UTF_8));
      socket.getOutputStream().write(body);
      String[] parts =
          new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
      return new Answer(Integer.parseInt(parts[0].substring(9, 12)), parts[0], parts[1]);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Runs SQL in database {@code d}. */
  Answer sql(String sql, String... headers) {
    return call(
        "POST /dbs/d", JSON.valueToTree(Map.of("sql", sql, "mode", "onsync")).toString(), headers);
  }

  @Override
  public void close() {
    server.close();
    node.close();
  }
}
