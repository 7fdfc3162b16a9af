package io.windrow.http;

import com.google.common.primitives.Longs;
import io.windrow.runtime.access.Grants;
import java.util.Optional;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.jspecify.annotations.Nullable;

/**
 * A call that has been let in, with its body. {@code database} and {@code name} are from its path,
 * or empty.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Call(
    HttpRequest request,
    Grants grants,
    String database,
    String name,
    byte[] body,
    Admission.Pass pass) {
  @Nullable String header(String header) {
    return request.getHeader(header).map(HttpHeader::value).orElse(null);
  }

  /** The deployment's version that the caller has pinned, if any. */
  @Nullable Long version() {
    if (request.getUri().rawQueryString().isEmpty()) {
      return null;
    }
    return request
        .getUri()
        .query()
        .get("version")
        .map(
            text ->
                Optional.ofNullable(Longs.tryParse(text))
                    .orElseThrow(() -> Body.invalid("version is a number, not \"" + text + "\"")))
        .orElse(null);
  }
}
