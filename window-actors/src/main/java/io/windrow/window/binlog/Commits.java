package io.windrow.window.binlog;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Longs;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Key;
import io.windrow.window.protocol.BinlogMessage;
import io.windrow.window.protocol.BinlogMessage.Forwarded;
import io.windrow.window.protocol.Entries;
import io.windrow.window.protocol.Offset;
import io.windrow.window.protocol.Parcel;
import io.windrow.window.protocol.Parcels;
import io.windrow.window.protocol.Proposal;
import io.windrow.window.protocol.Reply;
import io.windrow.window.shard.Receipts;
import io.windrow.window.shard.ShardState;
import io.windrow.window.shard.Written;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.pekko.actor.typed.ActorRef;
import org.jspecify.annotations.Nullable;

/**
 * The write path of a binlog. Messages wait while one event is persisted, and then make the next.
 * An event is built only when all before it are applied, so whatever is checked or copied then is
 * current.
 */
final class Commits {
  private static final int MOST_EVENT_BYTES = 4 << 20;

  /** Beyond this, writers are told to wait. */
  private static final long MOST_WAITING_BYTES = 32L << 20;

  private static final int MESSAGE_BYTES = 256;

  /** A reply that is owed once these shards have confirmed the offset. */
  private record Owed(long offset, Set<Integer> targets, ActorRef<Reply> replyTo, Reply reply) {}

  /** The event that is being built or persisted. */
  private static final class Draft {
    final Parcels parcels = new Parcels();
    final Map<Integer, Long> received = new TreeMap<>();
    final List<UUID> idempotencyKeys = new ArrayList<>();
    final Map<UUID, byte[]> receipts = new HashMap<>();
    final Map<Long, Map<Integer, Offset>> offsets = new HashMap<>();
    final Set<Long> attempts = new LinkedHashSet<>();
    final List<Owed> replies = new ArrayList<>();
    final Resolver.Pending rows = new Resolver.Pending();
    long bytes;

    Set<Integer> add(List<Parcel> more) {
      for (Parcel parcel : more) {
        parcels.of(parcel.shard()).put(parcel.entries());
        bytes += parcel.entries().length;
      }
      return more.stream().map(Parcel::shard).collect(Collectors.toSet());
    }

    void owe(Set<Integer> targets, ActorRef<Reply> replyTo, Reply reply) {
      replies.add(new Owed(0, targets, replyTo, reply));
    }
  }

  private final int shard;
  private final ShardState state;
  private final Resolver resolver;

  private final BiConsumer<Integer, BinlogMessage> binlogs;
  private final Deque<BinlogMessage> waiting = new ArrayDeque<>();
  private final List<Owed> owed = new ArrayList<>();
  private final Map<Integer, Long> confirmedSinceEvent = new TreeMap<>();

  /** The targets that have a message from here to confirm. */
  private final Set<Integer> forwarding = new HashSet<>();

  private final Set<Integer> slow = new HashSet<>();
  private long waitingBytes;
  private @Nullable Draft draft;
  private @Nullable Written inFlight;

  /** What writers are told while the journal takes no writes. */
  private @Nullable Reply outage;

  Commits(int shard, ShardState state, BiConsumer<Integer, BinlogMessage> binlogs) {
    this.shard = shard;
    this.state = state;
    resolver = new Resolver(state);

    this.binlogs = binlogs;
    forward();
  }

  /**
   * Takes a Write, a Keep, an Advance, a Filed, a Sync, a Copy or a Forward. A Forward is never
   * refused, or two full shards would wait for each other.
   */
  void offer(BinlogMessage message) {
    if (outage != null && !(message instanceof BinlogMessage.Sync)) {
      Binlog.refuse(message, outage);
      return;
    }
    if (message instanceof BinlogMessage.Forward forward
        && forward.catalogVersion() > state.context().catalog().get().version()) {
      return; // it may name an index that is unknown here yet, and will come again
    }
    if (message instanceof BinlogMessage.Write write
        && waitingBytes + state.outbox().bytes() > MOST_WAITING_BYTES) {
      write.replyTo().tell(Reply.later("shard " + shard + " has too many writes waiting"));
      return;
    }
    waitingBytes += bytesOf(message);
    waiting.add(message);
  }

  private static long bytesOf(BinlogMessage message) {
    return MESSAGE_BYTES + (message instanceof BinlogMessage.Forward ? 0 : message.bytes());
  }

  /**
   * The next event to persist, if one is due and none is in flight. If one is {@code wanted}, even
   * an empty one moves the offset on.
   */
  Optional<Written> next(boolean wanted) {
    boolean evenIfEmpty = wanted && outage == null;
    if (inFlight != null || (waiting.isEmpty() && !evenIfEmpty)) {
      return Optional.empty();
    }
    Draft next = new Draft();
    // A copy must not overtake a delete that is not applied yet, so it only ever starts an event.
    while (!waiting.isEmpty()
        && next.bytes < (waiting.element() instanceof BinlogMessage.Copy ? 1 : MOST_EVENT_BYTES)) {
      waitingBytes -= bytesOf(waiting.element());
      add(waiting.remove(), next);
    }
    if (next.bytes == 0 && !evenIfEmpty) {
      finish(next);
      return Optional.empty();
    }
    draft = next;
    inFlight =
        new Written(
            Written.FORMAT,
            state.offset(),
            0,
            next.parcels.toList(),
            marks(next.received),
            marks(confirmedSinceEvent),
            List.copyOf(next.idempotencyKeys),
            List.copyOf(next.attempts),
            state.context().clock().millis());
    confirmedSinceEvent.clear();
    return Optional.of(inFlight);
  }

  private static List<Written.Mark> marks(Map<Integer, Long> offsets) {
    return offsets.entrySet().stream()
        .map(entry -> new Written.Mark(entry.getKey(), entry.getValue()))
        .toList();
  }

  private void add(BinlogMessage message, Draft next) {
    if (message instanceof BinlogMessage.Write write) {
      add(write, next);
    } else if (message instanceof BinlogMessage.Keep keep) {
      add(keep, next);
    } else if (message instanceof BinlogMessage.Advance advance) {
      add(advance, next);
    } else if (message instanceof BinlogMessage.Filed filed) {
      Parcels entry = new Parcels();
      Entries.write(
          entry.of(shard), Entries.Kind.FILED, 0, new Key(new byte[0]), filed.offset(), 0);
      next.add(entry.toList());
      next.owe(Set.of(), filed.replyTo(), Reply.DONE);
    } else if (message instanceof BinlogMessage.Forward forward) {
      long known = next.received.getOrDefault(forward.source(), state.received(forward.source()));
      for (Forwarded parcel : forward.parcels()) {
        if (parcel.offset() > known) {
          next.add(List.of(new Parcel(shard, parcel.entries())));
          known = parcel.offset();
        }
      }
      next.received.put(forward.source(), known);
    } else if (message instanceof BinlogMessage.Copy copy) {
      try {
        Parcels parcels = new Parcels();
        Reply reply = IndexCopy.step(state, copy, parcels);
        next.owe(next.add(parcels.toList()), copy.replyTo(), reply);
      } catch (WindrowException e) {
        copy.replyTo().tell(Reply.failure(e));
      }
    } else {
      next.owe(
          state.outbox().targets(),
          ((BinlogMessage.Sync) message).replyTo(),
          Reply.of(List.of(Longs.toByteArray(state.indexes().highestArrival()))));
    }
  }

  private void add(BinlogMessage.Write write, Draft next) {
    Table table = state.context().catalog().get().findTable(write.tableId()).orElse(null);
    UUID key = write.idempotencyKey();
    if (state.hasSeen(write.attempt())
        || next.attempts.contains(write.attempt())
        || (key != null && (state.hasSeen(key) || next.idempotencyKeys.contains(key)))) {
      next.owe(state.outbox().targets(), write.replyTo(), Reply.DONE);
    } else if (write.catalogVersion() > state.context().catalog().get().version()) {
      write
          .replyTo()
          .tell(Reply.later("the node of shard " + shard + " does not have the catalog yet"));
    } else if (table == null
        || !table.indexes().stream().map(Index::id).toList().equals(write.indexIds())) {
      write.replyTo().tell(Reply.later("the table's indexes have changed"));
    } else if (table.keepsHistory()
        && state.unfiled().bytes() > Limits.unfiledBytesPerShard(state.context().shards())) {
      write
          .replyTo()
          .tell(
              Reply.later(
                  "the history of table \""
                      + table.name()
                      + "\" waits to be written to the offline tables; the node's log says if that fails"));
    } else if (write.parcels().stream().anyMatch(parcel -> parcel.shard() == Proposal.SHARD)) {
      resolve(table, write, next);
    } else {
      next.owe(next.add(write.parcels()), write.replyTo(), Reply.DONE);
      remember(write, next);
    }
  }

  private static void remember(BinlogMessage.Write write, Draft next) {
    Optional.ofNullable(write.idempotencyKey()).ifPresent(next.idempotencyKeys::add);
    if (write.attempt() != 0) {
      next.attempts.add(write.attempt());
    }
  }

  private void resolve(Table table, BinlogMessage.Write write, Draft next) {
    Resolver.Outcome outcome;
    try {
      outcome = resolver.resolve(table, Proposal.read(write.parcels().get(0).entries()), next.rows);
    } catch (WindrowException e) {
      write.replyTo().tell(Reply.failure(e));
      return;
    }
    next.add(outcome.parcels());
    // Where it changes nothing, it rests on an earlier write, which may not be in all indexes yet.
    next.owe(
        state.outbox().targets(),
        write.replyTo(),
        Reply.of(List.of(Longs.toByteArray(outcome.unchanged()))));
    if (outcome.unchanged() != Proposal.CONFLICT) {
      remember(write, next);
      // Its key has to be stored even so, or a retry could undo a later write.
      next.bytes += write.idempotencyKey() == null ? 0 : 1;
    }
  }

  private void add(BinlogMessage.Keep keep, Draft next) {
    UUID key = keep.idempotencyKey();
    byte[] standing = next.receipts.getOrDefault(key, state.receipts().find(key));
    if (standing == null) {
      standing = keep.receipt();
      next.receipts.put(key, standing);
      Parcels entry = new Parcels();
      Entries.write(entry.of(shard), Entries.Kind.RECEIPT, 0, Receipts.entry(key, standing), 0, 0);
      next.add(entry.toList());
    }
    next.owe(Set.of(), keep.replyTo(), Reply.of(List.of(standing)));
  }

  private void add(BinlogMessage.Advance advance, Draft next) {
    Map<Integer, Offset> standing =
        next.offsets.computeIfAbsent(advance.sourceId(), state.offsets()::of);
    Parcels entries = new Parcels();
    for (Offset offset : advance.offsets()) {
      Offset old = standing.get(offset.partition());
      if (offset.version() == (old == null ? 0 : old.version()) + 1) {
        standing.put(offset.partition(), offset);
        Entries.write(
            entries.of(shard),
            Entries.Kind.OFFSET,
            advance.sourceId(),
            new Key(offset.encode()),
            0,
            0);
      }
    }
    next.add(entries.toList());
    next.owe(
        Set.of(),
        advance.replyTo(),
        Reply.of(standing.values().stream().map(Offset::encode).toList()));
  }

  /** The event in flight is on disk. */
  Written persisted(long offset) {
    Written event = requireNonNull(inFlight);
    state.apply(offset, event);
    finish(requireNonNull(draft));
    inFlight = null;
    draft = null;
    forward();
    return event;
  }

  private void finish(Draft done) {
    done.received.forEach(
        (source, offset) -> binlogs.accept(source, new BinlogMessage.Confirm(shard, offset)));
    done.replies.forEach(
        reply ->
            owed.add(new Owed(state.offset(), reply.targets(), reply.replyTo(), reply.reply())));
    answer();
  }

  void confirmed(BinlogMessage.Confirm confirm) {
    state.outbox().confirm(confirm.target(), confirm.offset());
    confirmedSinceEvent.merge(confirm.target(), confirm.offset(), Math::max);
    forwarding.remove(confirm.target());
    slow.remove(confirm.target());
    answer();
    forward();
  }

  private void answer() {
    owed.removeIf(
        reply -> {
          boolean due =
              reply.targets().stream()
                  .allMatch(target -> state.outbox().isConfirmed(target, reply.offset()));
          if (due) {
            state.context().depot().reply(reply.replyTo(), reply.reply());
          }
          return due;
        });
  }

  private void forward() {
    for (int target : state.outbox().targets()) {
      if (forwarding.add(target)) {
        binlogs.accept(
            target,
            new BinlogMessage.Forward(
                shard, state.context().catalog().get().version(), state.outbox().next(target)));
      }
    }
  }

  /** Sends again what has had no confirmation since the last call. */
  void resend() {
    forwarding.removeAll(slow);
    slow.clear();
    forward();
    slow.addAll(forwarding);
  }

  /**
   * Refuses writes from now on, and tells every writer that waits. Its rows will be in all indexes
   * or in none.
   */
  void fail(Reply failure) {
    outage = failure;
    Stream.concat(owed.stream(), draft == null ? Stream.empty() : draft.replies.stream())
        .forEach(reply -> reply.replyTo().tell(failure));
    waiting.forEach(message -> Binlog.refuse(message, failure));
    owed.clear();
    waiting.clear();
    waitingBytes = 0;
    draft = null;
    inFlight = null;
  }

  void resume() {
    outage = null;
  }
}
