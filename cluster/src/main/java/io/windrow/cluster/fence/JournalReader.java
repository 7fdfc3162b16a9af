package io.windrow.cluster.fence;

import com.datastax.oss.driver.api.core.cql.Row;
import com.datastax.oss.driver.api.core.cql.SimpleStatement;
import com.datastax.oss.protocol.internal.util.Bytes;
import com.typesafe.config.Config;
import io.windrow.cluster.cassandra.Cassandra;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.serialization.Serialization;
import org.apache.pekko.serialization.SerializationExtension;

/**
 * Reads the end of a journal that another node writes, from the tables of Pekko's Cassandra plugin.
 * The plugin's own query cannot tell a journal that has nothing new from one that was trimmed past
 * its reader, and takes three times the round trips.
 */
public final class JournalReader {
  /**
   * Of the largest records, those of 0.1.0, a read repair of so many stays under Cassandra's limit
   * for one write.
   */
  private static final int FEW_RECORDS = 4;

  /**
   * The same of the records that are written now. So many are asked for after records that were
   * small, and few again if that fails.
   */
  private static final int MANY_RECORDS = 32;

  private static final int SMALL_BYTES = 32 << 10;

  private final Cassandra cassandra;
  private final Serialization serialization;
  private final long partitionSize;
  private final String records;
  private final String trimmed;

  public JournalReader(ActorSystem<?> system) {

    cassandra = new Cassandra(system);
    serialization = SerializationExtension.get(system);
    Config journal = system.settings().config().getConfig("pekko.persistence.cassandra.journal");
    partitionSize = journal.getLong("target-partition-size");
    String keyspace = journal.getString("keyspace");
    records =
        "SELECT sequence_nr, ser_id, ser_manifest, event FROM "
            + keyspace
            + "."
            + journal.getString("table")
            + " WHERE persistence_id = ? AND partition_nr = ? AND sequence_nr > ? LIMIT ?";
    trimmed =
        "SELECT deleted_to FROM "
            + keyspace
            + "."
            + journal.getString("metadata-table")
            + " WHERE persistence_id = ?";
  }

  public Cursor cursor(String id) {
    return new Cursor(id);
  }

  /** Reads one journal, a stretch at a time. */
  public final class Cursor {
    private final String id;
    private volatile int most = FEW_RECORDS;

    private Cursor(String id) {
      this.id = id;
    }

    /** The plugin notes a trim before it removes rows, so the note is read last. */
    public CompletableFuture<Stretch> after(long offset) {
      int asked = most;
      most = FEW_RECORDS;
      return select(records, id, offset / partitionSize, offset, asked)
          .thenCompose(
              rows -> {
                List<Object> found = consecutive(rows, offset);
                if (!found.isEmpty()
                    && (rows.size() == asked || (offset + found.size()) % partitionSize == 0)) {
                  most =
                      rows.stream()
                              .allMatch(row -> row.getByteBuffer("event").remaining() < SMALL_BYTES)
                          ? MANY_RECORDS
                          : FEW_RECORDS;
                  return CompletableFuture.completedFuture(new Stretch(found, false, 0));
                }
                return select(trimmed, id)
                    .thenApply(
                        notes ->
                            new Stretch(
                                found,
                                true,
                                notes.isEmpty() ? 0 : notes.get(0).getLong("deleted_to")));
              });
    }
  }

  /** A late write is a second row at its offset. As in the plugin, the first counts. */
  private List<Object> consecutive(List<Row> rows, long offset) {
    List<Object> found = new ArrayList<>();
    for (Row row : rows) {
      if (row.getLong("sequence_nr") == offset + found.size() + 1) {
        found.add(
            serialization
                .deserialize(
                    Bytes.getArray(row.getByteBuffer("event")),
                    row.getInt("ser_id"),
                    row.getString("ser_manifest"))
                .get());
      }
    }
    return found;
  }

  private CompletableFuture<List<Row>> select(String query, Object... values) {
    return cassandra.run(
        SimpleStatement.newInstance(query, values)
            .setPageSize(MANY_RECORDS + 1)
            .setIdempotent(true));
  }
}
