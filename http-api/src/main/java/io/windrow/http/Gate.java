package io.windrow.http;

import com.google.common.base.Ascii;
import com.typesafe.config.Config;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.access.Grants;
import io.windrow.runtime.access.Tokens;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.pekko.http.javadsl.model.HttpHeader;
import org.apache.pekko.http.javadsl.model.HttpRequest;
import org.apache.pekko.http.javadsl.model.Uri;

/**
 * Decides who is calling. Browsers send what any page asks them to, so a page from elsewhere is
 * turned away first.
 */
final class Gate {
  private static final String BEARER = "Bearer ";

  private final Tokens tokens;
  private final Set<String> knownHosts;

  Gate(Tokens tokens, Config config, String listeningOn) {
    this.tokens = tokens;
    knownHosts =
        Stream.concat(
                Stream.of("localhost", listeningOn),
                config.getStringList("windrow.http.allowed-hosts").stream())
            .map(Ascii::toLowerCase)
            .collect(Collectors.toSet());
  }

  Grants admit(HttpRequest request) {
    String origin = null;
    String authorization = null;
    for (HttpHeader header : request.getHeaders()) {
      origin = header.is("origin") ? header.value() : origin;
      authorization = header.is("authorization") ? header.value() : authorization;
    }
    Uri uri = request.getUri();
    if (origin != null && !isOwn(origin, uri)) {
      throw new WindrowException(
          ErrorCode.FORBIDDEN, "a page from another origin may not call this node");
    }
    if (tokens.exist()) {
      return tokens.authenticate(
          authorization != null && authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())
              ? authorization.substring(BEARER.length()).strip()
              : null);
    }
    // A page can point its own name at this machine, and is then of the same origin. It cannot do
    // that with an address.
    if (!uri.getHost().isIPv4()
        && !uri.getHost().isIPv6()
        && !knownHosts.contains(Ascii.toLowerCase(uri.getHost().address()))) {
      throw new WindrowException(
          ErrorCode.FORBIDDEN,
          "a node without tokens answers only to its own name; add this one to windrow.http.allowed-hosts");
    }
    return Grants.ALL;
  }

  /** The scheme does not count, since a proxy may end TLS. */
  private static boolean isOwn(String origin, Uri uri) {
    String host =
        uri.getHost().isIPv6() ? "[" + uri.getHost().address() + "]" : uri.getHost().address();
    String authority = origin.replaceFirst("^https?://", "");
    boolean usualPort = Set.of(0, 80, 443).contains(uri.port());
    return Ascii.equalsIgnoreCase(authority, usualPort ? host : host + ":" + uri.port());
  }
}
