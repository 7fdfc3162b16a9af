package io.windrow.cluster.founding;

import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import io.windrow.window.shard.Hosting;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.persistence.cassandra.query.javadsl.CassandraReadJournal;
import org.apache.pekko.persistence.query.PersistenceQuery;
import org.apache.pekko.stream.connectors.cassandra.javadsl.CassandraSession;

/**
 * A row in Cassandra that every serving node keeps changing. It tells a node that reaches no other
 * whether a cluster runs on the journal. Only change counts, so no clock is compared.
 */
final class Pulse {
  private static final Duration INTERVAL = Duration.ofSeconds(1);
  private static final int FORMAT = 1;

  private final ActorSystem<?> system;
  private final CassandraSession session;
  private final String table;
  private CompletableFuture<?> written = CompletableFuture.completedFuture(null);
  private volatile boolean created;

  Pulse(ActorSystem<?> system) {
    this.system = system;
    // The journal's own session, which creates the keyspace when it connects.
    session =
        PersistenceQuery.get(system)
            .getReadJournalFor(CassandraReadJournal.class, CassandraReadJournal.Identifier())
            .session();
    table =
        system.settings().config().getString("pekko.persistence.cassandra.journal.keyspace")
            + ".pulse";
  }

  /** Beats from now on, whenever this node holds its lease. */
  void start(String node, Hosting hosting) {
    system
        .scheduler()
        .scheduleWithFixedDelay(
            INTERVAL,
            INTERVAL,
            () -> {
              if (hosting.holdsLease() && written.isDone()) {
                written = write(node);
              }
            },
            system.executionContext());
  }

  /** A failure needs no report, since the binlogs report a Cassandra that takes no writes. */
  private CompletableFuture<?> write(String node) {
    return session
        .executeWrite(
            atQuorum(
                "INSERT INTO " + table + " (format, node, beat) VALUES (?, ?, ?)",
                FORMAT,
                node,
                ThreadLocalRandom.current().nextLong()))
        .toCompletableFuture();
  }

  /**
   * The last beat as text, or none if no cluster has ever run here. Just the node that may found a
   * cluster reads, so no two create the table at once.
   */
  CompletableFuture<List<String>> read() {
    CompletableFuture<?> exists =
        created
            ? CompletableFuture.completedFuture(null)
            : session
                .executeDDL(
                    "CREATE TABLE IF NOT EXISTS "
                        + table
                        + " (format int PRIMARY KEY, node text, beat bigint)")
                .toCompletableFuture();
    return exists
        .thenComposeAsync(
            done -> {
              created = true;
              return session.selectAll(atQuorum("SELECT * FROM " + table));
            },
            system.executionContext())
        .thenApply(rows -> rows.stream().map(Row::getFormattedContents).toList());
  }

  private static SimpleStatement atQuorum(String query, Object... values) {
    return SimpleStatement.newInstance(query, values).setConsistencyLevel(ConsistencyLevel.QUORUM);
  }
}
