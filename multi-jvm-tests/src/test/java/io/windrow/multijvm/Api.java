package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A node's HTTP port. */
record Api(String host, int port, String token) {
  static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** The status is 0 if the node did not answer. */
  record Answer(int status, String body, boolean saysWhenToRetry, Duration took) {
    JsonNode data() {
      assertThat(status).as(body).isEqualTo(200);
      try {
        return JSON.readTree(body).path("data");
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    List<List<Long>> numbers() {
      return Streams.stream(data().get("data"))
          .map(row -> Streams.stream(row).map(JsonNode::asLong).toList())
          .toList();
    }
  }

  Api(int port) {
    this("127.0.0.1", port, null);
  }

  String url() {
    return "http://" + host + ":" + port;
  }

  Answer call(String method, String path, Object body, Duration timeout, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url() + path))
            .timeout(timeout)
            .method(
                method,
                body == null
                    ? HttpRequest.BodyPublishers.noBody()
                    : HttpRequest.BodyPublishers.ofString(JSON.valueToTree(body).toString()));
    if (token != null) {
      request.header("Authorization", "Bearer " + token);
    }
    long start = System.nanoTime();
    try {
      HttpResponse<String> response =
          CLIENT.send(
              (headers.length == 0 ? request : request.headers(headers)).build(),
              HttpResponse.BodyHandlers.ofString());
      return new Answer(
          response.statusCode(),
          response.body(),
          response.headers().firstValue("Retry-After").isPresent(),
          Duration.ofNanos(System.nanoTime() - start));
    } catch (IOException | InterruptedException e) {
      return new Answer(0, e.toString(), false, Duration.ofNanos(System.nanoTime() - start));
    }
  }

  Answer call(String method, String path, Object body) {
    return call(method, path, body, Duration.ofSeconds(100));
  }

  Answer get(String path) {
    return call("GET", path, null, Duration.ofSeconds(10));
  }

  Answer sql(String mode, String sql) {
    return call("POST", "/dbs/d", Map.of("mode", mode, "sql", sql));
  }

  /** The rows of a statement that has to succeed. */
  List<List<Long>> sql(String sql) {
    return sql("onsync", sql).numbers();
  }

  boolean isReady() {
    return get("/health/ready").status() == 200;
  }

  double metric(String name) {
    return get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }
}
