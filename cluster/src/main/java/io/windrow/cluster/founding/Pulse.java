package io.windrow.cluster.founding;

import com.datastax.oss.driver.api.core.cql.Row;
import io.windrow.cluster.cassandra.Cassandra;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import org.apache.pekko.actor.typed.ActorSystem;

/**
 * A row in Cassandra that every serving node keeps changing. It tells a node that reaches no other
 * whether a cluster runs on the journal, whatever its addresses and its release. Only change
 * counts, so no clock is compared.
 */
final class Pulse {
  private static final Duration INTERVAL = Duration.ofSeconds(1);
  private static final int FORMAT = 1;

  private final ActorSystem<?> system;
  private final Cassandra cassandra;
  private final String table;
  private CompletableFuture<?> written = CompletableFuture.completedFuture(null);

  Pulse(ActorSystem<?> system, Cassandra cassandra) {
    this.system = system;
    this.cassandra = cassandra;
    table = Cassandra.table(system.settings().config(), "pulse");
  }

  String definition() {
    return "CREATE TABLE IF NOT EXISTS "
        + table
        + " (format int PRIMARY KEY, node text, beat bigint)";
  }

  /**
   * Beats from now on, whenever the node {@code serves}. A failure needs no report, since {@link
   * Standing} reports it.
   */
  void start(String node, BooleanSupplier serves) {
    system
        .scheduler()
        .scheduleWithFixedDelay(
            Duration.ZERO,
            INTERVAL,
            () -> {
              if (serves.getAsBoolean() && written.isDone()) {
                written =
                    cassandra.run(
                        "INSERT INTO " + table + " (format, node, beat) VALUES (?, ?, ?)",
                        FORMAT,
                        node,
                        ThreadLocalRandom.current().nextLong());
              }
            },
            system.executionContext());
  }

  /** The last beat as text, or none if no cluster has ever run here. */
  CompletableFuture<List<String>> read() {
    return cassandra
        .run("SELECT * FROM " + table)
        .thenApply(rows -> rows.stream().map(Row::getFormattedContents).toList());
  }
}
