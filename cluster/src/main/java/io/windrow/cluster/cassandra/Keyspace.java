package io.windrow.cluster.cassandra;

import static com.google.common.base.Preconditions.checkState;

import com.datastax.oss.driver.api.core.AllNodesFailedException;
import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.CqlIdentifier;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DriverException;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.driver.api.core.servererrors.UnauthorizedException;
import com.datastax.oss.driver.api.core.servererrors.UnavailableException;
import com.google.common.base.Throwables;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.persistence.cassandra.KeyspaceAndTableStatements;
import org.apache.pekko.persistence.cassandra.PluginSettings;
import org.apache.pekko.stream.connectors.cassandra.DriverConfigLoaderFromConfig;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether a starting node can use Cassandra, and creates just what is missing there. So a
 * role needs no rights beyond its keyspace. Its calls block.
 */
public final class Keyspace implements AutoCloseable {
  private static final String DRIVER = "datastax-java-driver";
  private static final String CONTACT_POINTS = "basic.contact-points";
  private static final Pattern TABLE =
      Pattern.compile("CREATE TABLE IF NOT EXISTS (\\S+?)\\.([^\\s(]+)");

  private final Config config;
  private final KeyspaceAndTableStatements plugin;
  private final List<String> tables;
  private @Nullable CqlSession session;

  /** {@code ownTables} are CREATE TABLE statements, beside those of the journal. */
  public Keyspace(ActorSystem<?> system, List<String> ownTables) {
    config = system.settings().config();
    plugin =
        new KeyspaceAndTableStatements(
            system, Cassandra.PLUGIN, PluginSettings.apply(system.classicSystem()));
    // The journal keeps no tags, and no list of its ids.
    tables =
        Stream.of(
                plugin.getCreateJournalTablesStatements(),
                plugin.getCreateSnapshotTablesStatements(),
                ownTables)
            .flatMap(List::stream)
            .filter(cql -> !table(cql).group(2).matches("tag_.*|all_persistence_ids"))
            .toList();
  }

  private static Matcher table(String cql) {
    Matcher name = TABLE.matcher(cql);
    checkState(name.find(), cql);
    return name;
  }

  /**
   * What has to change before the node can go on, or nothing. Nodes that create the schema at the
   * same time can corrupt it, so only the one that may found a cluster {@code creates}.
   */
  public Optional<String> obstacle(boolean creates) {
    try {
      if (session == null) {
        session = connect();
      }
      for (String cql : tables) {
        require(session, cql, creates);
      }
      session.execute(
          SimpleStatement.newInstance(
                  "SELECT * FROM "
                      + Cassandra.table(
                          config, config.getString(Cassandra.PLUGIN + ".journal.metadata-table"))
                      + " LIMIT 1")
              .setConsistencyLevel(ConsistencyLevel.QUORUM));
      return Optional.empty();
    } catch (Obstacle e) {
      return Optional.ofNullable(e.getMessage());
    } catch (DriverException e) {
      return Optional.of(explain(e));
    }
  }

  private CqlSession connect() throws Obstacle {
    Config driver = config.getConfig(DRIVER);
    List<String> points = driver.getStringList(CONTACT_POINTS);
    List<InetSocketAddress> addresses = ContactPoints.resolve(points);
    if (addresses.isEmpty()) {
      throw new Obstacle("no address is known for " + String.join(", ", points));
    }
    return CqlSession.builder()
        .addContactPoints(addresses)
        .withConfigLoader(
            DriverConfigLoaderFromConfig.fromConfig(
                ConfigFactory.parseMap(
                        Map.of(
                            CONTACT_POINTS,
                            List.of(),
                            "advanced.reconnect-on-init",
                            false,
                            "advanced.metadata.schema.enabled",
                            false,
                            "advanced.netty.io-group.size",
                            1,
                            "advanced.netty.io-group.shutdown.quiet-period",
                            0,
                            "advanced.netty.admin-group.shutdown.quiet-period",
                            0))
                    .withFallback(driver)))
        .build();
  }

  private void require(CqlSession cassandra, String cql, boolean creates) throws Obstacle {
    Matcher name = table(cql);
    String keyspace = CqlIdentifier.fromCql(name.group(1)).asInternal();
    if (cassandra
            .execute(
                "SELECT table_name FROM system_schema.tables WHERE keyspace_name = ? AND table_name = ?",
                keyspace,
                CqlIdentifier.fromCql(name.group(2)).asInternal())
            .one()
        != null) {
      return;
    }
    boolean lacksKeyspace =
        cassandra
                .execute(
                    "SELECT keyspace_name FROM system_schema.keyspaces WHERE keyspace_name = ?",
                    keyspace)
                .one()
            == null;
    if (lacksKeyspace) {
      requireServers(cassandra.getMetadata().getNodes().size());
    }
    if (!creates) {
      throw new Obstacle("the first seed has yet to create the tables of keyspace " + keyspace);
    }
    if (lacksKeyspace) {
      create(
          cassandra,
          name.group(1).equals(config.getString(Cassandra.PLUGIN + ".journal.keyspace"))
              ? plugin.createJournalKeyspaceStatement()
              : plugin.createSnapshotKeyspaceStatement());
    }
    create(cassandra, cql);
  }

  /** A keyspace that could take no write is not created, so a corrected setting still applies. */
  private void requireServers(int servers) throws Obstacle {
    int factor = config.getInt(Cassandra.PLUGIN + ".journal.replication-factor");
    if (servers <= factor / 2) {
      throw new Obstacle(
          "a replication factor of "
              + factor
              + " needs at least "
              + (factor / 2 + 1)
              + " servers, and Cassandra has "
              + servers
              + "; add servers, or lower windrow.cluster.cassandra.replication-factor");
    }
  }

  private static void create(CqlSession cassandra, String cql) {
    try {
      cassandra.execute(cql);
    } catch (UnauthorizedException e) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          "Cassandra refuses: "
              + e.getMessage()
              + ". Grant that, or have an administrator run: "
              + cql.strip().replaceAll("\\s+", " "),
          e);
    }
  }

  private String explain(DriverException failure) {
    Throwable cause =
        failure instanceof AllNodesFailedException all
            ? all.getAllErrors().values().stream().flatMap(List::stream).findFirst().orElse(failure)
            : failure;
    if (cause instanceof UnavailableException few) {
      return "the replication factor of the keyspace calls for "
          + few.getRequired()
          + " servers, and "
          + few.getAlive()
          + " of its replicas are up; start more, or lower it with ALTER KEYSPACE";
    }
    return session != null
        ? String.valueOf(cause.getMessage())
        : "cannot connect to "
            + String.join(", ", config.getStringList(DRIVER + "." + CONTACT_POINTS))
            + ": "
            + Throwables.getRootCause(
                    cause.getSuppressed().length > 0 ? cause.getSuppressed()[0] : cause)
                .getMessage();
  }

  @Override
  public void close() {
    if (session != null) {
      session.close();
    }
  }

  private static final class Obstacle extends Exception {
    private static final long serialVersionUID = 1;

    Obstacle(String message) {
      super(message);
    }
  }
}
