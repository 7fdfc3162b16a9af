package io.windrow.cluster.cassandra;

import com.google.common.primitives.Ints;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Looks up the names of Cassandra's servers. */
final class ContactPoints {
  private ContactPoints() {}

  /**
   * All addresses that the {@code HOST:PORT}s have now. A name that has none is left out. It
   * blocks.
   */
  static List<InetSocketAddress> resolve(List<String> points) {
    return points.stream().flatMap(ContactPoints::resolve).distinct().toList();
  }

  private static Stream<InetSocketAddress> resolve(String point) {
    int colon = point.lastIndexOf(':');
    Integer port = colon < 0 ? null : Ints.tryParse(point.substring(colon + 1));
    if (port == null) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED, "a Cassandra server is HOST:PORT, not \"" + point + "\"");
    }
    try {
      return Arrays.stream(InetAddress.getAllByName(point.substring(0, colon)))
          .map(address -> new InetSocketAddress(address, port));
    } catch (UnknownHostException e) {
      return Stream.empty();
    }
  }
}
