package io.windrow.cluster.cassandra;

import com.datastax.oss.driver.api.core.ConsistencyLevel;
import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.google.common.base.Suppliers;
import com.typesafe.config.Config;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.persistence.cassandra.query.javadsl.CassandraReadJournal;
import org.apache.pekko.persistence.query.PersistenceQuery;
import org.apache.pekko.stream.connectors.cassandra.javadsl.CassandraSession;

/** Runs statements in the journal's session, at QUORUM. It connects at the first. */
public final class Cassandra {
  static final String PLUGIN = "pekko.persistence.cassandra";

  private final Executor threads;
  private final Supplier<CassandraSession> session;

  public Cassandra(ActorSystem<?> system) {
    threads = system.executionContext();
    session =
        Suppliers.memoize(
            () ->
                PersistenceQuery.get(system)
                    .getReadJournalFor(
                        CassandraReadJournal.class, CassandraReadJournal.Identifier())
                    .session());
  }

  /** The full name of a table in the journal's keyspace. */
  public static String table(Config config, String name) {
    return config.getString(PLUGIN + ".journal.keyspace") + "." + name;
  }

  public CompletableFuture<List<Row>> run(String cql, Object... values) {
    return run(SimpleStatement.newInstance(cql, values));
  }

  public CompletableFuture<List<Row>> run(SimpleStatement statement) {
    return session
        .get()
        .selectAll(statement.setConsistencyLevel(ConsistencyLevel.QUORUM))
        .thenApplyAsync(rows -> rows, threads)
        .toCompletableFuture();
  }
}
