package io.windrow.storage.journal;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Bytes;
import io.windrow.storage.rocks.RocksStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.pekko.persistence.SelectedSnapshot;
import org.apache.pekko.persistence.SnapshotMetadata;
import org.apache.pekko.persistence.SnapshotSelectionCriteria;
import org.apache.pekko.persistence.snapshot.japi.SnapshotStore;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import scala.Option;
import scala.concurrent.Future;
import scala.jdk.javaapi.FutureConverters;

/** The snapshot store. It shares the journal's database and its synced writes. */
public final class RocksSnapshotStore extends SnapshotStore {
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Stored(byte[] key, byte[] value) {}

  private final RocksStore store = RocksStore.ID.get(context().system());
  private final Payloads payloads = new Payloads(context().system());

  @Override
  public Future<Void> doSaveAsync(SnapshotMetadata metadata, Object snapshot) {
    ByteSink out = new ByteSink(128);
    out.putLong(metadata.timestamp());
    payloads.put(snapshot, out);
    if (metadata.metadata().isDefined()) {
      payloads.put(metadata.metadata().get(), out);
    }
    byte[] value = out.toArray();
    return FutureConverters.asScala(store.write((batch, db) -> batch.put(key(metadata), value)));
  }

  private static byte[] key(SnapshotMetadata metadata) {
    return Keys.of(Keys.SNAPSHOT, metadata.persistenceId(), metadata.sequenceNr());
  }

  @Override
  public Future<Optional<SelectedSnapshot>> doLoadAsync(
      String persistenceId, SnapshotSelectionCriteria criteria) {
    return FutureConverters.asScala(
        store.read(
            db ->
                newest(db, persistenceId, criteria, 1).stream()
                    .findFirst()
                    .map(
                        stored -> {
                          ByteSource in = new ByteSource(stored.value());
                          long timestamp = in.getLong();
                          Object snapshot = payloads.get(in);
                          Option<Object> extra =
                              in.hasMore() ? Option.apply(payloads.get(in)) : Option.empty();
                          return SelectedSnapshot.create(
                              new SnapshotMetadata(
                                  persistenceId, Keys.sequenceNr(stored.key()), timestamp, extra),
                              snapshot);
                        })));
  }

  @Override
  public Future<Void> doDeleteAsync(SnapshotMetadata metadata) {
    return FutureConverters.asScala(store.write((batch, db) -> batch.delete(key(metadata))));
  }

  @Override
  public Future<Void> doDeleteAsync(String persistenceId, SnapshotSelectionCriteria criteria) {
    return FutureConverters.asScala(
        store
            .read(db -> newest(db, persistenceId, criteria, Integer.MAX_VALUE))
            .thenCompose(
                found ->
                    store.write(
                        (batch, db) -> {
                          for (Stored stored : found) {
                            batch.delete(stored.key());
                          }
                        })));
  }

  private static List<Stored> newest(
      RocksDB db, String persistenceId, SnapshotSelectionCriteria criteria, int most)
      throws RocksDBException {
    byte[] first = Keys.of(Keys.SNAPSHOT, persistenceId, Math.max(0, criteria.minSequenceNr()));
    byte[] last = Keys.of(Keys.SNAPSHOT, persistenceId, Math.max(0, criteria.maxSequenceNr()));
    List<Stored> found = new ArrayList<>();
    try (ReadOptions once = new ReadOptions().setFillCache(false);
        RocksIterator snapshots = db.newIterator(once)) {
      for (snapshots.seekForPrev(last);
          found.size() < most && snapshots.isValid() && Keys.within(snapshots.key(), first, last);
          snapshots.prev()) {
        byte[] value = snapshots.value();
        long timestamp = Bytes.getLong(value, 0);
        if (criteria.minTimestamp() <= timestamp && timestamp <= criteria.maxTimestamp()) {
          found.add(new Stored(snapshots.key(), value));
        }
      }
      snapshots.status();
    }
    return found;
  }
}
