package io.windrow.storage.journal;

import io.windrow.core.row.ByteSink;
import io.windrow.core.row.ByteSource;
import io.windrow.storage.rocks.RocksStore;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.pekko.actor.ActorRef;
import org.apache.pekko.persistence.AtomicWrite;
import org.apache.pekko.persistence.PersistentRepr;
import org.apache.pekko.persistence.journal.Tagged;
import org.apache.pekko.persistence.journal.japi.AsyncWriteJournal;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import scala.concurrent.Future;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.FutureConverters;

/** The journal. A write is answered once it is synced, together with all others that wait. */
public final class RocksJournal extends AsyncWriteJournal {
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Event(byte[] key, byte[] value) {}

  private final RocksStore store = RocksStore.ID.get(context().system());
  private final Payloads payloads = new Payloads(context().system());

  @Override
  public Future<Iterable<Optional<Exception>>> doAsyncWriteMessages(Iterable<AtomicWrite> writes) {
    List<Event> events = new ArrayList<>();
    List<Optional<Exception>> rejections = new ArrayList<>();
    for (AtomicWrite write : writes) {
      try {
        events.addAll(
            CollectionConverters.asJava(write.payload()).stream().map(this::encode).toList());
        events.add(
            new Event(
                Keys.of(Keys.HIGHEST, write.persistenceId(), 0),
                ByteBuffer.allocate(Long.BYTES).putLong(write.highestSequenceNr()).array()));
        rejections.add(Optional.empty());
      } catch (Exception notSerializable) { // Scala throws checked exceptions undeclared
        rejections.add(Optional.of(notSerializable));
      }
    }
    return FutureConverters.asScala(
        store
            .write(
                (batch, db) -> {
                  for (Event event : events) {
                    batch.put(event.key(), event.value());
                  }
                })
            .thenApply(written -> rejections));
  }

  private Event encode(PersistentRepr event) {
    ByteSink out = new ByteSink(128);
    out.putLong(System.currentTimeMillis());
    out.putText(event.writerUuid());
    out.putText(event.manifest());
    payloads.put(
        event.payload() instanceof Tagged tagged ? tagged.payload() : event.payload(), out);
    if (event.metadata().isDefined()) {
      payloads.put(event.metadata().get(), out);
    }
    return new Event(Keys.of(Keys.EVENT, event.persistenceId(), event.sequenceNr()), out.toArray());
  }

  private PersistentRepr decode(String persistenceId, long sequenceNr, byte[] value) {
    ByteSource in = new ByteSource(value);
    long timestamp = in.getLong();
    String writer = in.getText();
    String manifest = in.getText();
    PersistentRepr event =
        PersistentRepr.apply(
                payloads.get(in),
                sequenceNr,
                persistenceId,
                manifest,
                false,
                ActorRef.noSender(),
                writer)
            .withTimestamp(timestamp);
    return in.hasMore() ? event.withMetadata(payloads.get(in)) : event;
  }

  @Override
  public Future<Void> doAsyncDeleteMessagesTo(String persistenceId, long toSequenceNr) {
    return FutureConverters.asScala(
        store
            .write(
                (batch, db) ->
                    batch.deleteRange(
                        Keys.of(Keys.EVENT, persistenceId, 0),
                        Keys.after(
                            Keys.EVENT,
                            persistenceId,
                            Math.min(toSequenceNr, highest(db, persistenceId)))))
            .thenRun(store::reclaim));
  }

  @Override
  public Future<Void> doAsyncReplayMessages(
      String persistenceId,
      long fromSequenceNr,
      long toSequenceNr,
      long max,
      Consumer<PersistentRepr> callback) {
    byte[] first = Keys.of(Keys.EVENT, persistenceId, fromSequenceNr);
    byte[] last = Keys.of(Keys.EVENT, persistenceId, toSequenceNr);
    return FutureConverters.asScala(
        store
            .read(
                db -> {
                  try (ReadOptions once = new ReadOptions().setFillCache(false);
                      RocksIterator events = db.newIterator(once)) {
                    long left = max;
                    for (events.seek(first);
                        left-- > 0 && events.isValid() && Keys.within(events.key(), first, last);
                        events.next()) {
                      callback.accept(
                          decode(persistenceId, Keys.sequenceNr(events.key()), events.value()));
                    }
                    events.status(); // a damaged block ends the iteration, and only this tells
                    return true;
                  }
                })
            .thenAccept(done -> {}));
  }

  @Override
  public Future<Long> doAsyncReadHighestSequenceNr(String persistenceId, long fromSequenceNr) {
    return FutureConverters.asScala(store.read(db -> highest(db, persistenceId)));
  }

  private static long highest(RocksDB db, String persistenceId) throws RocksDBException {
    byte[] value = db.get(Keys.of(Keys.HIGHEST, persistenceId, 0));
    return value == null ? 0 : ByteBuffer.wrap(value).getLong();
  }
}
