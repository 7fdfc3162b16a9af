package io.windrow.ops.verify;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterators;
import com.google.common.collect.Maps;
import com.google.common.primitives.Longs;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.hazard.Analysis;
import io.windrow.compiler.hazard.Hazard;
import io.windrow.compiler.parse.SqlText;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.plugin.Plugins;
import io.windrow.core.row.ByteSource;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowLayout;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.http.HttpServer;
import io.windrow.offline.backfill.Backfill;
import io.windrow.offline.backfill.Script;
import io.windrow.offline.spill.RowSorter;
import io.windrow.offline.spill.Scratch;
import io.windrow.ops.client.ApiClient;
import io.windrow.ops.command.NodeSettings;
import io.windrow.runtime.Node;
import io.windrow.runtime.session.Session;
import io.windrow.runtime.statement.TableText;
import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Replays a backfill's files through a node of its own, over HTTP: for each row first a request,
 * then its insert.
 */
public final class Verifier {
  private static final String DEPLOYMENT = "verify";
  private static final double HEAP_SHARE = 0.1;

  private final Backfill backfill;
  private final @Nullable Path pluginDir;
  private final AtomicLong replayed = new AtomicLong();

  /** By the number of its row, how many rows a request gave, unless that is one. */
  private final Long2IntMap rowCounts = new Long2IntOpenHashMap();

  private List<Table> inSeconds = List.of();

  public Verifier(Backfill backfill) {
    this(backfill, null);
  }

  public Verifier(Backfill backfill, @Nullable Path pluginDir) {
    this.pluginDir = pluginDir;
    this.backfill = backfill;
  }

  /** How many events have been replayed. Any thread may ask. */
  public long replayed() {
    return replayed.get();
  }

  public Report run() throws IOException {
    Script script = backfill.script();
    String token = UUID.randomUUID().toString(); // keeps the machine's other users out of the data

    try (TemporaryFolder folder = new TemporaryFolder();
        Scratch scratch = new Scratch(MemoryBudget.ofHeap(HEAP_SHARE), folder.path());
        Node node = Node.start(NodeSettings.temporary(folder.path(), pluginDir, token));
        HttpServer server = new HttpServer(node, "127.0.0.1", 0)) {
      Session session =
          node.newSession()
              .use(Script.DEFAULT_DATABASE)
              .set("time_zone", script.environment().zone().getId());
      script
          .environment()
          .catalog()
          .databases()
          .forEach(
              database ->
                  node.execute(session, "CREATE DATABASE " + SqlText.name(database.name())));
      for (Table table : script.environment().catalog().tables()) {
        // History is older than any TTL, and a backfill knows none.
        Table kept =
            table
                .withIndexes(
                    table.indexes().stream()
                        .map(
                            index ->
                                TableBinder.newIndex(
                                        table, index.keys(), index.time(), ZoneOffset.UTC)
                                    .named(index.name()))
                        .toList())
                .withOptions(
                    Maps.filterKeys(table.options(), option -> !option.equals(Table.KEEP_HISTORY)));
        node.execute(session.use(table.database().name()), TableText.of(kept));
      }
      script
          .environment()
          .catalog()
          .items(Item.Kind.FUNCTION)
          .forEach(
              function ->
                  node.execute(
                      session,
                      "CREATE "
                          + (Plugins.isAggregate(function) ? "AGGREGATE " : "")
                          + "FUNCTION "
                          + SqlText.name(function.name())
                          + " OPTIONS (file="
                          + SqlText.string(function.value(Plugins.FILE))
                          + ", class="
                          + SqlText.string(function.value(Plugins.CLASS))
                          + ")"));
      script
          .views()
          .forEach(
              view ->
                  node.execute(
                      session.use(view.database()),
                      "CREATE OR REPLACE VIEW " + SqlText.name(view.name()) + " AS " + view.sql()));
      String database = requireNonNull(script.environment().database());
      node.execute(session.use(database), "DEPLOY " + DEPLOYMENT + " " + script.queryText());
      RequestPlan plan = backfill.requestPlan();
      Analysis analysis = backfill.analysis();
      RowSorter served =
          serve(new ApiClient(server.url(), token), database, plan, analysis, scratch);
      Report report =
          new Report(
              plan.columns(),
              script.environment().zone(),
              analysis.warnings(kind -> true),
              unordered(analysis, node, session));
      compare(served, plan, scratch, report);
      return report;
    }
  }

  /** The served rows, to be sorted into the order of the input. */
  private RowSorter serve(
      ApiClient api, String database, RequestPlan plan, Analysis analysis, Scratch scratch) {
    RowSorter served = new RowSorter(scratch, Long.MAX_VALUE);
    Map<Table, PageBuilder> unsent = new HashMap<>();
    LongPredicate counted = backfill.counted(plan.requestTable());
    inSeconds =
        Events.replay(
            backfill,
            plan,
            analysis,
            scratch,
            (table, number, row) -> {
              if (table.equals(plan.requestTable()) && !counted.test(number)) {
                rowCounts.put(number, 0);
              } else if (table.equals(plan.requestTable())) {
                unsent.values().forEach(PageBuilder::flush);
                Page features =
                    api.request(database, DEPLOYMENT, table, new Page(row, 1), plan.columns());
                features.forEach((data, at) -> served.add(Longs.toByteArray(number), data, at));
                if (features.rowCount() != 1) {
                  rowCounts.put(number, features.rowCount());
                }
              }
              unsent
                  .computeIfAbsent(
                      table, unused -> new PageBuilder(rows -> api.insert(table, rows)))
                  .accept(row, 0);
              replayed.incrementAndGet();
            });
    unsent.values().forEach(PageBuilder::flush);
    return served;
  }

  /** Why the order in which the rows were replayed may not be the one in which they happened. */
  private List<String> unordered(Analysis analysis, Node node, Session session) {
    List<String> causes = new ArrayList<>(analysis.warnings(Hazard.Kind.UNORDERED::equals));
    for (Table table : inSeconds) {
      causes.add(
          "the times of table "
              + table.name()
              + " are all in early 1970, unlike another table's; if "
              + analysis.eventTimes().get(table.id())
              + " holds seconds, multiply it by 1000L");
    }
    for (RequestPlan.Read read : analysis.lastArrivals()) {
      String keys = String.join(", ", read.index().keys());
      String present =
          read.index().keys().stream()
              .map(key -> "(" + key + ") IS NOT NULL")
              .collect(joining(" AND "));
      String repeats =
          "SELECT count(*) FROM "
              + SqlText.name(read.table().name())
              + " WHERE "
              + present
              + " GROUP BY "
              + keys
              + " HAVING count(*) > 1 LIMIT 1";
      if (!node.execute(session.use(read.table().database().name()), repeats).rows().isEmpty()) {
        causes.add(
            "table "
                + read.table().name()
                + " has several rows for one "
                + keys
                + ", and no time that says when each replaced the last; give it a timestamp, and bound the join by it");
      }
    }
    return causes;
  }

  /**
   * A LEFT JOIN's matches for one row come in the order of arrival, which is no part of their
   * values.
   */
  private void compare(RowSorter sorter, RequestPlan plan, Scratch scratch, Report report) {
    List<Scratch.Blob> pages = new ArrayList<>();
    sorter.finish(page -> pages.add(scratch.put(page.data())));
    RowLayout layout = plan.output().layout();
    Iterator<List<@Nullable Object>> served =
        Iterators.concat(
            Iterators.transform(
                pages.iterator(),
                blob -> {
                  List<List<@Nullable Object>> rows = new ArrayList<>();
                  for (ByteSource in = new ByteSource(blob.take()); in.hasMore(); ) {
                    rows.add(layout.decode(in.data(), in.skipRow()));
                  }
                  return rows.iterator();
                }));
    List<List<@Nullable Object>> group = new ArrayList<>();
    AtomicLong number = new AtomicLong();
    Runnable settle =
        () -> {
          report.add(group, ImmutableList.copyOf(Iterators.limit(served, group.size())));
          group.clear();
          number.incrementAndGet();
        };
    backfill.runAsServed(
        page ->
            page.forEach(
                (data, at) -> {
                  while (rowCounts.getOrDefault(number.get(), 1) == 0) {
                    number.incrementAndGet();
                  }
                  group.add(layout.decode(data, at));
                  if (group.size() == rowCounts.getOrDefault(number.get(), 1)) {
                    settle.run();
                  }
                }));
    settle.run();
    served.forEachRemaining(row -> report.add(List.of(), List.of(row)));
  }
}
