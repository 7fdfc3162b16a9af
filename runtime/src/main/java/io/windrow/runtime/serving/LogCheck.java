package io.windrow.runtime.serving;

import static java.util.Objects.requireNonNull;

import io.windrow.core.catalog.RowIdentity;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueText;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.request.KeyStore;
import io.windrow.execution.request.RequestDriver;
import io.windrow.formats.FileReader;
import io.windrow.formats.task.Workers;
import io.windrow.offline.replay.Helpers;
import io.windrow.offline.replay.Replay;
import io.windrow.offline.spill.Scratch;
import io.windrow.sharding.request.Deployments;
import io.windrow.sharding.request.FetchedKey;
import io.windrow.window.transfer.Waiting;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Recomputes logged requests with the offline engine, over the stored rows of the keys that each
 * reads. A request that differs is recomputed once more without the rows that arrived after it. If
 * it then agrees, late data is the cause.
 */
public final class LogCheck {
  /** Each request costs a backfill of its keys. */
  private static final int MOST_REQUESTS = 2_000;

  /** How often one feature differs, and how often late data explains it. */
  public static final class Tally {
    public long differing;
    public long late;
    public @Nullable String example;
  }

  public record Outcome(int requests, List<Tally> features) {}

  private final Deployments.Compiled deployment;
  private final FeatureLog log;
  private final BatchPlan backfill;
  private final FetchedKey.Fetcher stored;
  private final Supplier<Scratch> scratch;

  public LogCheck(
      Deployments.Compiled deployment,
      FeatureLog log,
      BatchPlan backfill,
      FetchedKey.Fetcher stored,
      Supplier<Scratch> scratch) {
    this.deployment = deployment;
    this.log = log;
    this.backfill = backfill;
    this.stored = stored;
    this.scratch = scratch;
  }

  public Outcome run(FileReader reader) {
    List<Column> columns = deployment.plan().columns();
    List<Tally> tallies = Stream.generate(Tally::new).limit(columns.size()).toList();
    List<FeatureLog.Entry> entries = log.newest(MOST_REQUESTS, reader);
    for (FeatureLog.Entry entry : entries) {
      List<@Nullable Object> now = recompute(entry, Long.MAX_VALUE);
      List<@Nullable Object> then =
          now.equals(entry.features()) ? now : recompute(entry, entry.stamp());
      for (int i = 0; i < columns.size(); i++) {
        Object logged = entry.features().get(i);
        if (!Objects.equals(now.get(i), logged)) {
          Tally tally = tallies.get(i);
          Type type =
              columns.get(i).type() instanceof ScalarType scalar ? scalar : ScalarType.STRING;
          tally.differing++;
          tally.late += Objects.equals(then.get(i), logged) ? 1 : 0;
          tally.example =
              "for "
                  + deployment.input().decode(entry.request(), 0)
                  + ": served "
                  + ValueText.of(logged, type, deployment.zone())
                  + ", offline "
                  + ValueText.of(now.get(i), type, deployment.zone());
        }
      }
    }
    return new Outcome(entries.size(), tallies);
  }

  /** The request is the last row of its table, so its features are the backfill's last row. */
  private List<@Nullable Object> recompute(FeatureLog.Entry entry, long arrivedBefore) {
    Table own = deployment.plan().requestTable();
    Map<Long, NavigableMap<Long, byte[]>> history = new ConcurrentHashMap<>();
    // Serving the request finds its keys, some of which come from joins.
    KeyStore recording =
        FetchedKey.store(
            deployment.plan(),
            (read, key, from, to, limit) ->
                stored
                    .fetch(read, key, Long.MIN_VALUE, Long.MAX_VALUE, Long.MAX_VALUE)
                    .thenApply(
                        all -> {
                          RowList rows =
                              visible(
                                  all.sorted(),
                                  read.table().id() == own.id(),
                                  entry,
                                  arrivedBefore);
                          RowList wanted = new RowList();
                          for (int row = rows.size() - 1; row >= 0; row--) {
                            history
                                .computeIfAbsent(
                                    read.table().id(), id -> new ConcurrentSkipListMap<>())
                                .put(rows.arrival(row), bytes(rows, row));
                            if (wanted.size() < limit
                                && from <= rows.time(row)
                                && rows.time(row) <= to) {
                              wanted.add(rows, row);
                            }
                          }
                          return wanted;
                        }));
    Waiting.join(
        new RequestDriver(deployment.plan(), recording).request(new Page(entry.request(), 1)));
    history.computeIfAbsent(own.id(), id -> new TreeMap<>()).put(Long.MAX_VALUE, entry.request());
    AtomicReference<Page> last = new AtomicReference<>();
    try (Scratch space = scratch.get()) {
      Replay.run(
          backfill,
          (scan, unused, pages) ->
              pages.accept(
                  Page.of(
                      List.copyOf(
                          history.getOrDefault(scan.table().id(), new TreeMap<>()).values()))),
          Workers.INLINE,
          space,
          Replay.Skew.RESOLVE,
          Helpers.NONE,
          last::set);
    }
    Page page = requireNonNull(last.get());
    return log.asLogged(page.data(), page.starts()[page.rowCount() - 1]);
  }

  /**
   * If the request was stored afterwards, it takes that copy's place: before the later rows of its
   * time.
   */
  private RowList visible(
      RowList rows, boolean isOwnTable, FeatureLog.Entry entry, long arrivedBefore) {
    RowList visible = new RowList();
    Table own = deployment.plan().requestTable();
    RowIdentity identity = isOwnTable && own.hasPrimaryKey() ? new RowIdentity(own) : null;
    int copy = -1;
    for (int row = 0; row < rows.size(); row++) {
      if (copy < 0
          && isOwnTable
          && rows.arrival(row) > entry.stamp()
          && isCopy(bytes(rows, row), entry.request())) {
        copy = row;
      }
      boolean replaced =
          identity != null
              && identity
                  .of(rows.data(row), rows.offset(row))
                  .equals(identity.of(entry.request(), 0));
      if (!replaced
          && rows.arrival(row) < arrivedBefore
          && (copy < 0 || rows.time(row) != rows.time(copy))) {
        visible.add(rows, row);
      }
    }
    return visible;
  }

  /** A request may have left out columns that no feature reads, and its stored copy have them. */
  private boolean isCopy(byte[] row, byte[] request) {
    RowLayout layout = deployment.input();
    List<TableColumn> columns = deployment.plan().requestTable().columns();
    return RowLayout.schemaVersion(row, 0) == layout.version()
        && IntStream.range(0, columns.size())
            .allMatch(
                i -> {
                  TableColumn column = columns.get(i);
                  Object asked = layout.get(request, 0, i);
                  return Objects.equals(layout.get(row, 0, i), asked)
                      || (!deployment.plan().readColumns().contains(column.name())
                          && (column.defaultsToNow()
                              || Objects.equals(asked, column.defaultValue())));
                });
  }

  private static byte[] bytes(RowList rows, int row) {
    return Arrays.copyOfRange(
        rows.data(row),
        rows.offset(row),
        rows.offset(row) + RowLayout.size(rows.data(row), rows.offset(row)));
  }
}
