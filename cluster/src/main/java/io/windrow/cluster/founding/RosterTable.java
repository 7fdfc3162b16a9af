package io.windrow.cluster.founding;

import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.cql.Row;
import com.typesafe.config.Config;
import io.windrow.cluster.cassandra.Cassandra;
import io.windrow.core.error.Formats;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The {@link Roster} as a row in Cassandra, which changes only by compare-and-set. */
final class RosterTable {
  private static final int FORMAT = 1;

  private final Cassandra cassandra;
  private final String table;

  RosterTable(Config config, Cassandra cassandra) {
    this.cassandra = cassandra;
    table = Cassandra.table(config, "roster");
  }

  String definition() {
    return "CREATE TABLE IF NOT EXISTS "
        + table
        + " (id int PRIMARY KEY, format int, version bigint, nodes frozen<list<text>>)";
  }

  CompletableFuture<Roster> read() {
    return cassandra
        .run("SELECT * FROM " + table + " WHERE id = 0")
        .thenApply(rows -> rows.isEmpty() ? Roster.NONE : rosterOf(rows.get(0)));
  }

  private static Roster rosterOf(Row row) {
    Formats.check("the roster of the cluster", row.getInt("format"), FORMAT);
    return new Roster(
        row.getLong("version"), List.copyOf(requireNonNull(row.getList("nodes", String.class))));
  }

  /** Gives the roster that stands afterwards, which is another node's if that came first. */
  CompletableFuture<Roster> replace(Roster old, List<String> nodes) {
    Roster next = old.with(nodes);
    return cassandra
        .run(
            "UPDATE "
                + table
                + " SET format = ?, version = ?, nodes = ? WHERE id = 0 IF version = "
                + (old.version() == 0 ? "null" : old.version()),
            FORMAT,
            next.version(),
            nodes)
        .thenCompose(
            rows ->
                rows.get(0).getBoolean("[applied]")
                    ? CompletableFuture.completedFuture(next)
                    : read());
  }
}
