package io.windrow.cluster.member;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueType;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.pekko.actor.Address;

/** Turns the settings under {@code windrow.cluster} into Pekko's. */
public final class ClusterSetup {
  private static final String SYSTEM = "windrow";

  private ClusterSetup() {}

  /** A node is in a cluster, even if alone, when its journal is Cassandra. */
  public static boolean isCluster(Config config) {
    return !list(config, "windrow.cluster.cassandra.contact-points").isEmpty();
  }

  /** A list may also be one string with commas, as an environment variable has to be. */
  public static List<String> list(Config config, String path) {
    return config.getValue(path).valueType() == ConfigValueType.LIST
        ? config.getStringList(path)
        : Splitter.on(',').trimResults().omitEmptyStrings().splitToList(config.getString(path));
  }

  /** The given settings over Windrow's defaults, and under the JVM's system properties. */
  public static Config withDefaults(Config settings) {
    Config single = ConfigFactory.load(settings.withFallback(resource("windrow-node.conf")));
    List<String> seeds = list(single, "windrow.cluster.seed-nodes");
    if (!isCluster(single)) {
      if (!seeds.isEmpty() || !single.getStringList("pekko.cluster.seed-nodes").isEmpty()) {
        throw invalid(
            "a node on the RocksDB journal cannot have seed nodes: a shard that moved could not read its binlog from this node's disk; give it Cassandra with --cassandra");
      }
      return single;
    }
    if (single.getString("windrow.cluster.shared-dir").isEmpty()) {
      throw invalid(
          "a cluster needs a folder that all its nodes share, for offline tables and backfills; give it with --shared-dir");
    }
    if (Files.exists(Path.of(single.getString("windrow.data-dir"), "journal"))) {
      throw invalid(
          "the data folder is that of a single node; give the cluster's node a new one, and move the data with windrow backup and restore");
    }
    Duration handoff = single.getDuration("windrow.cluster.stable-after").multipliedBy(2);
    Config derived =
        ConfigFactory.parseMap(
            Map.of(
                "datastax-java-driver.basic.contact-points",
                list(single, "windrow.cluster.cassandra.contact-points"),
                // So that the first node to start does not load every shard.
                "pekko.cluster.min-nr-of-members",
                seeds.size() / 2 + 1,
                // Pekko waits this long for a node that dies as a shard starts to leave it.
                // That shard is then served again no later than the node's others.
                "pekko.cluster.sharding.handoff-timeout",
                handoff,
                // When all nodes stop at once, a message may wait for a home that never comes.
                "pekko.coordinated-shutdown.phases.cluster-sharding-shutdown-region.timeout",
                handoff.plusSeconds(3),
                "pekko.remote.artery.transport",
                single.getString("windrow.cluster.tls.key-store").isEmpty() ? "tcp" : "tls-tcp"));
    return ConfigFactory.load(
        settings
            .withFallback(derived)
            .withFallback(login(single.getConfig("windrow.cluster.cassandra")))
            .withFallback(resource("windrow-cluster.conf"))
            .withFallback(resource("windrow-node.conf")));
  }

  private static Config login(Config cassandra) {
    return cassandra.getString("user").isEmpty()
        ? ConfigFactory.empty()
        : ConfigFactory.parseMap(
                Map.of(
                    "class",
                    "PlainTextAuthProvider",
                    "username",
                    cassandra.getString("user"),
                    "password",
                    cassandra.getString("password")))
            .atPath("datastax-java-driver.advanced.auth-provider");
  }

  private static Config resource(String name) {
    return ConfigFactory.parseResources(ClusterSetup.class.getClassLoader(), name);
  }

  /** Nodes join only a system of the same name, so none can join a node on RocksDB. */
  public static String systemName(Config config) {
    return isCluster(config) ? SYSTEM : SYSTEM + "-single";
  }

  public static List<Address> seeds(Config config) {
    return list(config, "windrow.cluster.seed-nodes").stream().map(ClusterSetup::address).toList();
  }

  private static Address address(String seed) {
    try {
      HostAndPort parsed = HostAndPort.fromString(seed);
      return new Address("pekko", SYSTEM, parsed.getHost(), parsed.getPort());
    } catch (IllegalArgumentException | IllegalStateException e) {
      throw invalid("a seed node is HOST:PORT, not \"" + seed + "\"");
    }
  }

  private static WindrowException invalid(String message) {
    return new WindrowException(ErrorCode.UNSUPPORTED, message);
  }
}
