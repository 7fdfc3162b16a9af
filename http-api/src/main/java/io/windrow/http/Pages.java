package io.windrow.http;

import static java.util.Objects.requireNonNull;

import com.google.common.io.Resources;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.List;
import java.util.Map;
import org.apache.pekko.http.javadsl.model.ContentTypes;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpResponse;
import org.apache.pekko.http.javadsl.model.headers.RawHeader;

/** The files that the jar serves as they are: the console, and the API's description. */
final class Pages {
  /**
   * The console loads nothing from elsewhere, runs no script but its own files, and cannot be
   * framed.
   */
  private static final List<HttpHeader> HEADERS =
      List.of(
          RawHeader.create(
              "Content-Security-Policy",
              "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; form-action 'none'; base-uri 'none'"),
          RawHeader.create("X-Content-Type-Options", "nosniff"),
          RawHeader.create("Cache-Control", "no-cache"));

  private static final Map<String, String> TYPES =
      Map.of(
          "html",
          "text/html; charset=UTF-8",
          "js",
          "text/javascript; charset=UTF-8",
          "css",
          "text/css; charset=UTF-8",
          "json",
          "application/json");

  private Pages() {}

  static HttpResponse of(String file) {
    URL resource =
        file.matches("(console/)?[a-z]+\\.(html|js|css|json)")
            ? Pages.class.getResource(file)
            : null;
    if (resource == null) {
      throw new WindrowException(ErrorCode.NOT_FOUND, "there is no such page");
    }
    try {
      return HttpResponse.create()
          .addHeaders(HEADERS)
          .withEntity(
              ContentTypes.parse(requireNonNull(TYPES.get(file.substring(file.indexOf('.') + 1)))),
              Resources.toByteArray(resource));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
