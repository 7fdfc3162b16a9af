package io.windrow.cluster.founding;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.HostAndPort;
import com.typesafe.config.Config;
import io.windrow.cluster.member.ClusterSetup;
import io.windrow.cluster.member.Members;
import io.windrow.cluster.member.Peers;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/**
 * Finds out which nodes of the keyspace's last cluster are gone. One is if its port is closed, if
 * another run of a node has its address, or if the settings say so. A node that just does not
 * answer may be paused or cut off.
 */
final class Predecessors {
  private static final String TOPIC = "who";
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private final Members members;
  private final Peers peers;
  private final Executor threads;
  private final List<String> declared;
  private final Set<String> gone = ConcurrentHashMap.newKeySet();
  private final Map<String, CompletableFuture<?>> questions = new HashMap<>();

  /** {@code threads} may block. */
  Predecessors(Config config, Members members, Peers peers, Executor threads) {
    this.members = members;
    this.peers = peers;
    this.threads = threads;
    declared = ClusterSetup.list(config, "windrow.cluster.gone-nodes");
    peers.serve(TOPIC, unused -> members.selfId().getBytes(UTF_8));
  }

  /**
   * Those that are known to be gone by now. It asks after the others, and does not wait for that.
   */
  Set<String> gone(Roster roster) {
    for (String node : roster.nodes()) {
      String address = Members.nameOf(node);
      if (declared.contains(address) || address.equals(Members.nameOf(members.selfId()))) {
        gone.add(node);
      } else if (!gone.contains(node)) {
        questions.compute(
            node, (unused, last) -> last != null && !last.isDone() ? last : ask(node));
      }
    }
    return Set.copyOf(gone);
  }

  private CompletableFuture<?> ask(String node) {
    return peers
        .callAddress(node, TOPIC, PATIENCE)
        .handleAsync(
            (id, failure) ->
                (failure == null
                        ? !node.equals(new String(id, UTF_8))
                        : isClosed(Members.nameOf(node)))
                    && gone.add(node),
            threads);
  }

  /** Within this patience, the system reports no other failure as a {@link ConnectException}. */
  private static boolean isClosed(String address) {
    HostAndPort place = HostAndPort.fromString(address);
    try (Socket socket = new Socket()) {
      socket.connect(
          new InetSocketAddress(place.getHost(), place.getPort()), (int) PATIENCE.toMillis());
      return false;
    } catch (IOException e) {
      return e instanceof ConnectException;
    }
  }
}
