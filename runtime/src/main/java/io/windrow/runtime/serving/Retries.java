package io.windrow.runtime.serving;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.memory.Reservation;
import io.windrow.core.row.KeyWriter;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.sharding.request.Deployments;
import io.windrow.window.protocol.Receipt;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The calls that carry an idempotency key. Each first leaves a receipt in the key's own shard,
 * which decides whose rows and whose answer stand. Then it stores its rows, which the binlogs skip
 * if they have them, so a retry completes a first call that broke off.
 */
public final class Retries {
  /** Features, and the version of the deployment that they are from. */
  public record Answer(Deployments.Compiled deployment, Page features) {}

  /** Stands for the time of the call in the rows that are hashed. */
  private static final long NO_TIME = Long.MIN_VALUE;

  /**
   * No receipt is this far from its retry. The hash of other rows is taken for a time this near
   * once in 300 million.
   */
  private static final long LONGEST_RETRY_MILLIS = Duration.ofDays(365).toMillis();

  /** The receipt that stands, and the rows as its call had them. */
  private record Kept(Receipt receipt, Page rows) {}

  private final OnlineStore store;
  private final Ingest ingest;
  private final Serving serving;

  public Retries(OnlineStore store, Ingest ingest, Serving serving) {
    this.store = store;
    this.ingest = ingest;
    this.serving = serving;
  }

  public CompletableFuture<Void> insert(
      Table table, Page rows, Stamps stamps, String key, boolean ifAbsent) {
    return keep(table, rows, stamps, key, 0, null)
        .thenCompose(
            kept ->
                ifAbsent
                    ? ingest.insertIfAbsent(table, kept.rows(), key).thenRun(() -> {})
                    : ingest.insert(table, kept.rows(), key));
  }

  /** Serves {@code requests}, and then stores them as {@code rows} of the table as it is now. */
  public CompletableFuture<Answer> requestAndStore(
      Deployments.Compiled deployment,
      Page requests,
      Table table,
      Page rows,
      Stamps stamps,
      String key,
      Reservation memory) {
    Consumer<Page> log = serving.log(deployment, requests);

    return serving
        .unlogged(deployment, requests, memory)
        .thenCompose(
            features ->
                keep(table, rows, stamps, key, deployment.deployment().id(), features.data())
                    .thenCompose(
                        kept -> {
                          Receipt standing = kept.receipt();
                          if (standing.deploymentId() == deployment.deployment().id()
                              && Arrays.equals(standing.answer(), features.data())) {
                            log.accept(features);
                          }
                          return ingest
                              .insert(table, kept.rows(), key)
                              .thenApply(stored -> answer(standing, deployment.deployment()));
                        }));
  }

  /**
   * The fingerprint of stamped rows is their hash without the time, plus the time. So a retry
   * learns the time of the first call, and completes that call with the very same rows.
   */
  private CompletableFuture<Kept> keep(
      Table table,
      Page rows,
      Stamps stamps,
      String key,
      long deploymentId,
      byte @Nullable [] answer) {
    ingest.admit(table, rows);
    long hash = fingerprint(table, stamps.at(NO_TIME, rows));
    boolean stamped = !stamps.places().isEmpty();
    Receipt receipt =
        new Receipt(
            stamped ? hash + stamps.time() : hash, firstIndexId(table), deploymentId, answer);
    return store
        .writes()
        .keep(table, key, receipt)
        .thenApply(
            standing -> {
              long firstTime = standing.fingerprint() - hash;
              boolean isTime =
                  stamped
                      && firstTime > stamps.time() - LONGEST_RETRY_MILLIS
                      && firstTime < stamps.time() + LONGEST_RETRY_MILLIS;
              if (firstTime != 0 && !isTime) {
                throw new WindrowException(
                    ErrorCode.KEY_REUSED,
                    "this Idempotency-Key was used with other rows of table \""
                        + table.name()
                        + "\", so these were not stored; give each write a key of its own");
              }
              if (standing.firstIndexId() != receipt.firstIndexId()) {
                throw new WindrowException(
                    ErrorCode.KEY_REUSED,
                    "the first index of table \""
                        + table.name()
                        + "\" was dropped after the first call with this Idempotency-Key, so a repeat can no longer be told from new rows; look up which of them are stored");
              }
              return new Kept(standing, isTime ? stamps.at(firstTime, rows) : rows);
            });
  }

  private static long firstIndexId(Table table) {
    return table.indexes().get(0).id();
  }

  private Answer answer(Receipt receipt, Deployment asked) {
    Optional<Deployment> first =
        store
            .catalog()
            .current()
            .findDeployment(receipt.deploymentId())
            .filter(
                found ->
                    found.database().equals(asked.database()) && found.name().equals(asked.name()));
    byte[] answer = receipt.answer();
    if (first.isEmpty() || answer == null) {
      throw new WindrowException(
          ErrorCode.KEY_REUSED,
          "the rows of this Idempotency-Key are stored, once, but "
              + (first.isEmpty()
                  ? "its first call was not answered by a version of this deployment that still exists"
                  : "its first answer is no longer kept")
              + "; features that were computed now would count them twice");
    }
    return new Answer(store.deployments().get(first.get()), Page.ofRows(answer));
  }

  /**
   * An added column counts only where it is not its default, so that ADD COLUMN between a call and
   * its retry changes nothing.
   */
  private static long fingerprint(Table table, Page rows) {
    Hasher hash = Hashing.murmur3_128().newHasher();
    if (table.schemaVersion() == 1) {
      return hash.putBytes(rows.data()).hash().asLong();
    }
    RowLayout layout = table.layout();
    RowVersions first = new RowVersions(table.atVersion(1).layout(), () -> table);
    rows.forEach(
        (data, at) -> {
          hash.putBytes(first.convert(data, at));
          for (int i = 0; i < table.columns().size(); i++) {
            TableColumn column = table.columns().get(i);
            if (column.since() > 1
                && !Objects.equals(layout.get(data, at, i), column.defaultAt(NO_TIME))) {
              KeyWriter value = new KeyWriter();
              value.copy(layout, data, at, i);
              hash.putInt(i).putBytes(value.finish().bytes());
            }
          }
        });
    return hash.hash().asLong();
  }
}
