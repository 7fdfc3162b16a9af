package io.windrow.sharding.routing;

import com.google.common.primitives.Longs;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Page;
import io.windrow.core.timeline.Indexer;
import io.windrow.window.protocol.Addresses;
import io.windrow.window.protocol.Parcels;
import io.windrow.window.protocol.Proposal;
import io.windrow.window.shard.ShardContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends the changes that depend on stored rows to the binlogs that hold those. The changes of one
 * key keep their order.
 */
public final class Proposer {
  /**
   * What came of some proposals.
   *
   * @param unchanged how many changed nothing
   * @param conflicts those that were not carried out, since one among them expected another row
   */
  public record Outcome(long unchanged, List<Proposal> conflicts) {
    static final Outcome NONE = new Outcome(0, List.of());

    Outcome plus(Outcome other) {
      return new Outcome(
          unchanged + other.unchanged,
          other.conflicts.isEmpty()
              ? conflicts
              : Stream.concat(conflicts.stream(), other.conflicts.stream()).toList());
    }
  }

  private final Writes writes;
  private final ShardContext context;
  private final Duration timeout;

  Proposer(Writes writes, ShardContext context, Duration timeout) {
    this.writes = writes;
    this.context = context;
    this.timeout = timeout;
  }

  /** The same proposal for each row, with consecutive stamps. */
  public static List<Proposal> each(Proposal.Kind kind, long value, Page rows, long firstStamp) {
    List<Proposal> proposals = new ArrayList<>(rows.rowCount());
    rows.forEach(
        (data, at) ->
            proposals.add(
                Proposal.of(kind, Arrivals.after(firstStamp, proposals.size()), value, data, at)));
    return proposals;
  }

  /** Completes when what they changed is on disk and visible in every index. */
  public CompletableFuture<Outcome> propose(
      Table table, List<Proposal> proposals, @Nullable String idempotencyKey) {
    // Rows that are put if absent are their own guard, and their first index may be dropped
    // meanwhile.
    return rounds(table, proposals, 0, table.hasPrimaryKey() ? idempotencyKey : null);
  }

  private CompletableFuture<Outcome> rounds(
      Table table, List<Proposal> all, int from, @Nullable String idempotencyKey) {
    int to = from;
    for (long bytes = 0; to < all.size() && bytes < Writes.ROUND_BYTES; to++) {
      bytes += all.get(to).bytes();
    }
    int next = to;
    CompletableFuture<Outcome> sent =
        send(
            table.id(),
            all.subList(from, to),
            idempotencyKey == null ? null : Writes.idOf(table, idempotencyKey, from),
            System.nanoTime() + timeout.toNanos());
    return next == all.size()
        ? sent
        : sent.thenCompose(
            first -> rounds(table, all, next, idempotencyKey).thenApply(first::plus));
  }

  private CompletableFuture<Outcome> send(
      long tableId, List<Proposal> proposals, @Nullable UUID id, long deadline) {
    Catalog catalog = context.catalog().get();
    Table table = catalog.table(tableId);
    Indexer first = context.indexers().create(table, table.indexes().get(0));
    Map<Integer, List<Proposal>> byHome =
        proposals.stream()
            .collect(
                Collectors.groupingBy(
                    proposal ->
                        Addresses.shardOf(
                            context.shards(),
                            table.database().id(),
                            first.key(proposal.data(), proposal.at()))));
    List<CompletableFuture<Outcome>> sent = new ArrayList<>();
    byHome.forEach(
        (home, some) -> {
          Parcels parcel = new Parcels();
          ByteSink out = parcel.of(Proposal.SHARD);
          some.forEach(proposal -> proposal.write(out));
          sent.add(
              writes.write(
                  home,
                  table,
                  id,
                  catalog.version(),
                  parcel,
                  deadline,
                  () -> send(tableId, some, id, deadline),
                  reply -> CompletableFuture.completedFuture(outcome(reply, some))));
        });
    return Region.all(sent)
        .thenApply(
            done -> sent.stream().map(CompletableFuture::join).reduce(Outcome.NONE, Outcome::plus));
  }

  /** The reply to a repeat has no count. */
  private static Outcome outcome(List<byte[]> reply, List<Proposal> sent) {
    long unchanged = reply.isEmpty() ? 0 : Longs.fromByteArray(reply.get(0));
    return unchanged == Proposal.CONFLICT
        ? new Outcome(0, sent)
        : new Outcome(unchanged, List.of());
  }
}
