package io.windrow.formats.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.Set;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Fetches the schemas of writers, by the REST API of Confluent's registry. A schema never changes,
 * so each is fetched once. For one thread.
 */
public final class SchemaRegistry {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final int MOST_SCHEMAS = 1_000;
  private static final int MOST_REFERENCES = 200;

  /**
   * The registry's code for an id that it does not have. Any other 404 may be that of a wrong URL.
   */
  private static final int NO_SUCH_SCHEMA = 40_403;

  private final String url;
  private final @Nullable String login;
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(PATIENCE).build();
  private final Cache<Integer, Schema> schemas =
      CacheBuilder.newBuilder().maximumSize(MOST_SCHEMAS).build();

  /** {@code login} is {@code user:password}. */
  public SchemaRegistry(URI url, @Nullable String login) {
    this.url = url.toString().replaceFirst("/+$", "");
    this.login = login;
  }

  public static URI parseUrl(String text) {
    try {
      URI url = new URI(text);
      if (url.getUserInfo() != null) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            "the catalog would keep the password in this URL; set windrow.kafka.basic.auth.user.info instead");
      }
      if (url.getHost() == null
          || !("http".equals(url.getScheme()) || "https".equals(url.getScheme()))) {
        throw new URISyntaxException(text, "it lacks the scheme or the host");
      }
      return url;
    } catch (URISyntaxException e) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "a schema registry is http://HOST:PORT or https://HOST:PORT, not \"" + text + "\"",
          e);
    }
  }

  /** It fails with UNAVAILABLE if asking again may help, and else with INVALID_DATA. */
  public Schema schema(int id) {
    Schema schema = schemas.getIfPresent(id);
    if (schema == null) {
      try {
        schema =
            parse(
                get("/schemas/ids/" + id),
                new Schema.Parser().setValidateDefaults(false),
                new HashSet<>());
      } catch (AvroRuntimeException e) {
        throw new WindrowException(
            ErrorCode.INVALID_DATA, "schema " + id + " is not valid Avro: " + e.getMessage(), e);
      }
      schemas.put(id, schema);
    }
    return schema;
  }

  /** The parser learns the named types that a schema refers to first. */
  private Schema parse(JsonNode entry, Schema.Parser parser, Set<String> seen) {
    String kind = entry.path("schemaType").asText("AVRO");
    if (!kind.equals("AVRO")) {
      throw new WindrowException(ErrorCode.INVALID_DATA, "its schema is " + kind + ", not Avro");
    }
    for (JsonNode reference : entry.path("references")) {
      if (seen.size() < MOST_REFERENCES && seen.add(reference.path("name").asText())) {
        parse(
            get(
                "/subjects/"
                    + URLEncoder.encode(reference.path("subject").asText(), UTF_8)
                        .replace("+", "%20")
                    + "/versions/"
                    + reference.path("version").asInt()),
            parser,
            seen);
      }
    }
    return parser.parse(entry.path("schema").asText());
  }

  private JsonNode get(String path) {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path)).timeout(PATIENCE);
    if (login != null) {
      request.header(
          "Authorization", "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8)));
    }
    try {
      HttpResponse<String> response =
          http.send(request.build(), HttpResponse.BodyHandlers.ofString());
      JsonNode body =
          response.body().stripLeading().startsWith("{")
              ? JSON.readTree(response.body())
              : JSON.missingNode();
      if (body.path("error_code").asInt() == NO_SUCH_SCHEMA) {
        throw new WindrowException(ErrorCode.INVALID_DATA, "the registry has no schema at " + path);
      }
      if (response.statusCode() != 200 || !body.has("schema")) {
        throw new WindrowException(
            ErrorCode.UNAVAILABLE,
            "the schema registry gives no schema at "
                + url
                + path
                + ", with status "
                + response.statusCode());
      }
      return body;
    } catch (IOException e) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE, "the schema registry at " + url + " does not answer: " + e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new WindrowException(
          ErrorCode.UNAVAILABLE, "the call to the schema registry was cancelled", e);
    }
  }
}
