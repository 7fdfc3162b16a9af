package io.windrow.offline.sql;

import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.bind.ValueBinder;
import io.windrow.compiler.syntax.Expression.Call;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.View;
import io.windrow.core.memory.MemoryBudget;
import io.windrow.core.row.Key;
import io.windrow.core.row.Page;
import io.windrow.core.row.PageBuilder;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.Expiry;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.timeline.KeyHistory;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.type.Column;
import io.windrow.core.type.ValueText;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.request.KeyStore;
import io.windrow.execution.request.RequestDriver;
import io.windrow.formats.task.Workers;
import io.windrow.offline.replay.Helpers;
import io.windrow.offline.replay.Replay;
import io.windrow.offline.spill.Scratch;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tables in memory, with the compiler and both ways to run its plans. It has no actor system. */
final class Engine {
  private static final Database DATABASE = new Database(0, "d");

  private final SqlCompiler compiler;
  private final Indexer.Factory indexers;
  private final Map<String, Table> tables = new LinkedHashMap<>();

  /** By table id, in the order of arrival. */
  private final Map<Long, List<byte[]>> rows = new HashMap<>();

  private final Map<String, Item> views = new HashMap<>();
  private long ids;
  ZoneId zone = ZoneOffset.UTC;

  /** What TTLs count from. */
  long now;

  /** What a backfill runs on. */
  Workers workers = Workers.INLINE;

  MemoryBudget budget = MemoryBudget.ofHeap(0.2);

  /** How many rows requests have fetched from their keys. */
  long fetched;

  Engine(SqlCompiler compiler) {
    this.compiler = compiler;
    indexers = compiler.indexers();
  }

  Environment environment() {
    return new Environment(
        new Catalog(0, List.of(DATABASE), tables.values(), List.of(), views.values()),
        DATABASE.name(),
        zone);
  }

  /**
   * Runs CREATE TABLE, CREATE VIEW, ALTER TABLE, INSERT or SET time_zone, and gives its warnings.
   */
  List<String> define(Statement statement) {
    Environment environment = environment();
    if (statement instanceof Statement.CreateTable create) {
      Table table = new TableBinder(environment).table(create);
      put(
          new Table(
              ++ids,
              DATABASE,
              table.name(),
              table.columns(),
              table.indexes().stream().map(index -> index.withId(++ids)).toList(),
              table.options()));
    } else if (statement instanceof Statement.CreateView create) {
      View view = new View(DATABASE.name(), create.name().name(), create.queryText());
      environment.warnings().addAll(compiler.check(view, environment));
      views.put(view.name(), view.asItem());
    } else if (statement instanceof Statement.AddColumn add) {
      Table table = table(add.table().name());
      put(
          table.withColumns(
              Stream.concat(
                      table.columns().stream(),
                      Stream.of(new TableBinder(environment).addedColumn(table, add.column())))
                  .toList()));
    } else if (statement instanceof Statement.Insert insert) {
      Table table = table(insert.table().name());
      new ValueBinder(environment)
          .rows(table, insert.columns(), insert.rows())
          .forEach(
              (data, at) ->
                  rows(table).add(Arrays.copyOfRange(data, at, at + RowLayout.size(data, at))));
    } else if (((Statement.SetVariable) statement).assignment().name().equals("time_zone")) {
      zone = ValueText.parseZone(((Statement.SetVariable) statement).assignment().text());
    }
    return environment.warnings().all();
  }

  private void put(Table table) {
    tables.put(table.name(), table);
  }

  Table table(String name) {
    return environment().catalog().table(DATABASE.name(), name);
  }

  /** The table's rows, to read or to change. */
  List<byte[]> rows(Table table) {
    return rows.computeIfAbsent(table.id(), id -> new ArrayList<>());
  }

  BatchPlan plan(Query query, SqlCompiler.Tables kind) {
    return compiler.batch(query, environment(), kind);
  }

  /** Over every row, as a backfill runs. */
  List<List<Object>> backfill(BatchPlan plan) {
    return run(
        plan,
        scan ->
            IntStream.range(0, rows(scan.table()).size())
                .mapToObj(row -> stored(scan.table(), row))
                .toList());
  }

  /** Over what the plan asks of the indexes, as a preview runs. */
  List<List<Object>> preview(BatchPlan plan) {
    return run(
        plan,
        scan -> {
          Map<Long, byte[]> byArrival = new TreeMap<>();
          for (BatchPlan.Part part : scan.parts()) {
            timelines(scan.table(), part.index())
                .forEach(
                    (key, visible) -> {
                      for (int row = 0;
                          row < visible.size()
                              && (part.keys() == null || part.keys().contains(key));
                          row++) {
                        Tuple tuple = new Tuple(1);
                        visible.load(row, tuple, 0);
                        if (scan.filter().test(tuple)) {
                          byArrival.put(visible.arrival(row), visible.data(row));
                        }
                      }
                    });
          }
          return List.copyOf(byArrival.values());
        });
  }

  private List<List<Object>> run(
      BatchPlan plan, Function<BatchPlan.TableScan, List<byte[]>> reader) {
    List<List<Object>> result = new ArrayList<>();
    try (Scratch scratch = new Scratch(budget, Path.of("target"))) {
      Replay.run(
          plan,
          (scan, unused, pages) -> {
            PageBuilder builder = new PageBuilder(pages);
            reader.apply(scan).forEach(row -> builder.accept(row, 0));
            builder.flush();
          },
          workers,
          scratch,
          Replay.Skew.RESOLVE,
          Helpers.NONE,
          page -> decode(page, plan.columns(), result));
    }
    return result;
  }

  private static void decode(Page page, List<Column> columns, List<List<Object>> into) {
    RowLayout layout = RowLayout.of(columns);
    page.forEach((data, at) -> into.add(layout.decode(data, at)));
  }

  /**
   * Plans the query for requests, with the indexes that it needs. Those do not outlive the plan.
   */
  RequestPlan deploy(Query query) {
    Map<String, Table> before = Map.copyOf(tables);
    RequestPlan plan = compiler.request(query, environment());
    for (; !plan.missingIndexes().isEmpty(); plan = compiler.request(query, environment())) {
      for (RequestPlan.Read missing : plan.missingIndexes()) {
        Table table = table(missing.table().name());
        put(
            table.withIndexes(
                Stream.concat(
                        table.indexes().stream(),
                        Stream.of(missing.index().withId(++ids).asReady()))
                    .toList()));
      }
    }
    tables.putAll(before);
    return plan;
  }

  List<List<Object>> request(RequestPlan plan, byte[] row) {
    List<List<Object>> result = new ArrayList<>();
    decode(
        new RequestDriver(plan, new Stored(plan)).request(new Page(row, 1)).join(),
        plan.columns(),
        result);
    return result;
  }

  /**
   * Asks for each row of the request table before that row is stored. The other tables are whole.
   */
  List<List<Object>> replay(RequestPlan plan) {
    Table table = plan.requestTable();
    List<byte[]> requests =
        IntStream.range(0, rows(table).size()).mapToObj(row -> stored(table, row)).toList();
    List<List<Object>> served = new ArrayList<>();
    rows(table).clear();
    for (byte[] row : requests) {
      served.addAll(request(plan, row));
      rows(table).add(row);
    }
    return served;
  }

  private byte[] stored(Table table, int row) {
    return new RowVersions(table.layout(), () -> table).convert(rows(table).get(row), 0);
  }

  /** The rows of an index that have not expired, by key. */
  private Map<Key, RowList> timelines(Table table, Index index) {
    Indexer indexer = indexers.create(table, index);
    Map<Key, RowList> all = new HashMap<>();
    for (int arrival = 0; arrival < rows(table).size(); arrival++) {
      byte[] row = stored(table, arrival);
      all.computeIfAbsent(indexer.key(row, 0), key -> new RowList())
          .add(row, 0, indexer.time(row, 0), table.id() << Integer.SIZE | arrival, 0);
    }
    Expiry expiry = new Expiry(index, Clock.fixed(Instant.ofEpochMilli(now), ZoneOffset.UTC));
    all.replaceAll(
        (key, unsorted) -> {
          RowList sorted = unsorted.sorted();
          Place first =
              expiry.firstVisible(
                  count ->
                      count > sorted.size()
                          ? Place.FIRST
                          : sorted.place((int) (sorted.size() - count)));
          RowList visible = new RowList();
          IntStream.range(0, sorted.size())
              .filter(row -> sorted.place(row).compareTo(first) >= 0)
              .forEach(row -> visible.add(sorted, row));
          return visible;
        });
    return all;
  }

  /** The stored rows as one request finds them. */
  private final class Stored implements KeyStore {
    private final RequestPlan plan;
    private final Map<Long, Map<Key, RowList>> indexes = new HashMap<>();

    Stored(RequestPlan plan) {
      this.plan = plan;
      Stream.concat(
              plan.reads().stream(),
              Stream.ofNullable(plan.primaryKey()).map(RequestPlan.PrimaryKey::read))
          .forEach(read -> indexes.put(read.index().id(), timelines(read.table(), read.index())));
    }

    @Override
    public CompletableFuture<List<byte[]>> evaluate(long databaseId, Key key, List<Call> calls) {
      KeyHistory history =
          new KeyHistory() {
            @Override
            public RowCursor open(long indexId) {
              RowList found = indexes.get(indexId).get(key);
              return found == null ? null : found.cursor();
            }

            @Override
            public Table table(long tableId) {
              return environment().catalog().table(tableId);
            }
          };
      return CompletableFuture.completedFuture(
          calls.stream()
              .map(
                  call ->
                      plan.fragments().get(call.fragment()).evaluate(history, call.probe().data()))
              .toList());
    }

    @Override
    public CompletableFuture<RowList> fetch(
        RequestPlan.Read read, Key key, long from, long to, long limit) {
      RowList all = indexes.get(read.index().id()).getOrDefault(key, new RowList());
      RowList found = new RowList();
      for (int row = all.size() - 1; row >= 0 && found.size() < limit; row--) {
        if (from <= all.time(row) && all.time(row) <= to) {
          found.add(all, row);
        }
      }
      fetched += found.size();
      return CompletableFuture.completedFuture(found);
    }
  }
}
