package io.windrow.compiler;

import com.google.common.base.Ascii;
import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.Now;
import io.windrow.compiler.bind.QueryBinder;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.bind.ValueBinder;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.ClassCache;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.hazard.Analysis;
import io.windrow.compiler.hazard.Analyzer;
import io.windrow.compiler.hazard.Hazard;
import io.windrow.compiler.hazard.Milliseconds;
import io.windrow.compiler.parse.Parser;
import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.period.OnePeriod;
import io.windrow.compiler.period.Period;
import io.windrow.compiler.planner.BatchPlanner;
import io.windrow.compiler.planner.RequestPlanner;
import io.windrow.compiler.serving.ServingPlan;
import io.windrow.compiler.serving.ServingPlanner;
import io.windrow.compiler.syntax.From;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.View;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.Warnings;
import io.windrow.core.error.WindrowException;
import io.windrow.core.plugin.Plugins;
import io.windrow.core.row.Page;
import io.windrow.core.timeline.Indexer;
import io.windrow.core.type.Column;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.code.RowProjection;
import io.windrow.execution.code.Tuple;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.execution.plan.RequestPlan;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compiles SQL. One instance serves a node or a backfill, and shares classes among its plans.
 * Thread-safe.
 */
public final class SqlCompiler {
  /** Where a batch plan's tables are. Only online tables have indexes. */
  public enum Tables {
    OFFLINE,
    ONLINE
  }

  private final ClassCache classes = new ClassCache();
  private final Plugins plugins;

  /** A compiler without users' functions. */
  public SqlCompiler() {
    this(Plugins.NONE);
  }

  public SqlCompiler(Plugins plugins) {
    this.plugins = plugins;
  }

  /** Throws unless a new view has a meaning, and gives its warnings. */
  public List<String> check(View view, Environment environment) {
    return bind(view, environment).warnings();
  }

  public List<Column> columns(View view, Environment environment) {
    return bind(view, environment).query().columns();
  }

  private Bound bind(View view, Environment environment) {
    From itself =
        new From.Named(
            new ObjectName(view.database(), view.name(), new Position(1, 1, view.name())), null);
    return DeepStack.call(
        () ->
            bind(
                QueryBinder.selectAll(itself),
                new Environment(
                    environment.catalog().with(view), view.database(), environment.zone()),
                Now.live()));
  }

  /** Loads and checks a user's function, and gives it as the catalog keeps it, with id 0. */
  public Item function(Statement.CreateFunction create) {
    Map<String, Option> options =
        TableBinder.byName(create.options(), List.of("file", "class"), "a function");
    Option file = options.get("file");
    Option type = options.get("class");
    if (file == null || type == null) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          create.name().position(),
          "a function has the options file='NAME.jar' and class='its.Class'");
    }
    String name = Ascii.toLowerCase(create.name().text());
    return new Item(
        0,
        Item.Kind.FUNCTION,
        name,
        plugins.describe(name, create.aggregate(), file.text(), type.text()));
  }

  /** The statements of a script, in which double quotes make strings until it says otherwise. */
  public List<ParsedStatement> parse(String sql) {
    return parse(sql, false);
  }

  public List<ParsedStatement> parse(String sql, boolean ansiQuotes) {
    return DeepStack.call(() -> Parser.script(sql, ansiQuotes));
  }

  public BatchPlan batch(Query query, Environment environment, Tables tables) {
    return DeepStack.call(
        () -> {
          Bound bound = bind(query, environment, Now.at(environment.now().millis()));
          return batch(bound, bound.query(), analyze(bound), tables);
        });
  }

  /** A plan for one period, with what it needs of its tables. */
  public record PeriodPlan(
      BatchPlan plan, Map<Table, String> times, Map<Long, ColumnRange> ranges) {}

  /** The backfill of those rows that happened in a period, or without one of all rows. */
  public PeriodPlan backfill(Query query, Environment environment, @Nullable Period period) {
    if (period == null) {
      return new PeriodPlan(batch(query, environment, Tables.OFFLINE), Map.of(), Map.of());
    }
    return DeepStack.call(
        () -> {
          Bound bound = bind(query, environment, Now.at(environment.now().millis()));
          Analysis analysis = analyze(bound);
          OnePeriod.Narrowed narrowed =
              OnePeriod.of(
                  bound.query(),
                  period,
                  analysis.eventTimes(),
                  environment.with(plugins, bound.now()));
          return new PeriodPlan(
              batch(bound, narrowed.query(), analysis, Tables.OFFLINE),
              narrowed.times(),
              narrowed.ranges());
        });
  }

  private BatchPlan batch(Bound bound, BoundQuery query, Analysis analysis, Tables tables) {
    return new BatchPlanner(new Generator(classes), tables == Tables.ONLINE ? bound.zone() : null)
        .plan(
            query,
            bound.tables(),
            bound.warnings(),
            analysis.warnings(Hazard.Kind::concernsTraining),
            inMillis(bound, analysis),
            knowledge(bound, analysis, tables));
  }

  /** An event time is compared with the moments of the tables that have known_at. */
  private static SetMultimap<Long, String> inMillis(Bound bound, Analysis analysis) {
    SetMultimap<Long, String> columns =
        LinkedHashMultimap.create(Milliseconds.in(bound.query().relation(), bound.timedOrders()));
    Table first = bound.isTimed() ? bound.tables().get(0) : null;
    if (first != null && !first.hasKnownAt()) {
      first.columns().stream()
          .filter(
              column ->
                  ScalarType.isInteger(column.type())
                      && SqlText.name(column.name()).equals(analysis.eventTimes().get(first.id())))
          .forEach(column -> columns.put(first.id(), column.name()));
    }
    return columns;
  }

  private BatchPlan.Knowledge knowledge(Bound bound, Analysis analysis, Tables tables) {
    Map<Long, Supplier<Indexer>> clocks = new HashMap<>();
    for (Table table : bound.tables()) {
      String time = analysis.eventTimes().get(table.id());
      if (time != null && !table.hasKnownAt()) {
        clocks.put(
            table.id(),
            () ->
                indexers()
                    .create(table, TableBinder.newIndex(table, List.of(), time, bound.zone())));
      }
    }
    return new BatchPlan.Knowledge(bound.isTimed(), tables == Tables.ONLINE, Map.copyOf(clocks));
  }

  /** Plans a query for requests. If the plan has missing indexes, build them and plan again. */
  public RequestPlan request(Query query, Environment environment) {
    return DeepStack.call(
        () -> {
          Bound bound = bind(query, environment, Now.live());
          ServingPlan serving = bound.serve();
          Warnings warnings = new Warnings();
          warnings.addAll(bound.warnings());
          warnings.addAll(bound.analyze(serving).warnings(kind -> true));
          return RequestPlanner.plan(
              bound.query(),
              serving,
              bound.tables(),
              bound.views(),
              warnings.all(),
              new Generator(classes));
        });
  }

  /** Why serving the query could differ from its backfill. */
  public Analysis analyze(Query query, Environment environment) {
    return DeepStack.call(() -> analyze(bind(query, environment, Now.live())));
  }

  private static Analysis analyze(Bound bound) {
    ServingPlan serving;
    try {
      serving = bound.serve();
    } catch (WindrowException refused) {
      serving = null;
    }
    return bound.analyze(serving);
  }

  /** The logical plan of a query, from which all else is derived. */
  private record Bound(
      BoundQuery query,
      List<Table> tables,
      List<View> views,
      Set<Expr> timedOrders,
      List<String> warnings,
      Now now,
      Position position,
      ZoneId zone) {
    Analysis analyze(@Nullable ServingPlan serving) {
      return Analyzer.analyze(query, tables, now.firstRead(), serving);
    }

    boolean isTimed() {
      return tables.stream().anyMatch(Table::hasKnownAt);
    }

    ServingPlan serve() {
      return ServingPlanner.plan(query, position, zone);
    }
  }

  private Bound bind(Query query, Environment environment, Now now) {
    Environment own = environment.with(plugins, now);
    QueryBinder binder = new QueryBinder(own);
    BoundQuery bound = binder.bind(query);
    return new Bound(
        bound,
        binder.tables(),
        binder.views(),
        binder.timedOrders(),
        own.warnings().all(),
        now,
        query.position(),
        own.zone());
  }

  /**
   * The plan of a deployment: the same on every node, whatever columns and indexes were added
   * since.
   */
  public RequestPlan request(Deployment deployment, Catalog catalog) {
    return request(
        statementOf(deployment).query(),
        pinned(deployment, catalog, deployment.indexIds()::contains));
  }

  /** The plan that a deployment would have with all of today's indexes to choose from. */
  public RequestPlan replan(Deployment deployment, Catalog catalog) {
    return request(statementOf(deployment).query(), pinned(deployment, catalog, id -> true));
  }

  /** The backfill of a deployment's query. */
  public BatchPlan batch(Deployment deployment, Catalog catalog) {
    return batch(
        statementOf(deployment).query(), environmentOf(deployment, catalog), Tables.OFFLINE);
  }

  /** What a deployment's query means: its own zone and views, and its tables as they were then. */
  public static Environment environmentOf(Deployment deployment, Catalog catalog) {
    return pinned(deployment, catalog, id -> true);
  }

  public Statement.Deploy statementOf(Deployment deployment) {
    return (Statement.Deploy) parse(deployment.sql()).get(0).statement();
  }

  /**
   * No plan reads an index that is not ready, but the analysis still sees how the table is kept.
   */
  private static Environment pinned(
      Deployment deployment, Catalog catalog, Predicate<Long> indexes) {
    List<Table> pinned = new ArrayList<>();
    deployment
        .schemaVersions()
        .forEach(
            (id, version) ->
                catalog
                    .findTable(id)
                    .ifPresent(
                        table ->
                            pinned.add(
                                table
                                    .atVersion(version)
                                    .withIndexes(
                                        table.indexes().stream()
                                            .map(
                                                index ->
                                                    indexes.test(index.id())
                                                        ? index
                                                        : index.asUnready())
                                            .toList()))));
    return new Environment(
        new Catalog(
            0,
            catalog.databases(),
            pinned,
            List.of(),
            Stream.concat(
                    catalog.items(Item.Kind.FUNCTION).stream(),
                    deployment.views().stream().map(View::asItem))
                .toList()),
        deployment.database().name(),
        ZoneId.of(deployment.zone()));
  }

  /**
   * What the catalog keeps of a DEPLOY statement, with id 0. The plan misses no index, and was made
   * with the deployment's database in use.
   */
  public static Deployment deployment(
      Database database, String name, String sql, ZoneId zone, RequestPlan plan) {
    return new Deployment(
        0,
        database,
        name,
        sql,
        zone.getId(),
        plan.tables().stream().collect(Collectors.toMap(Table::id, Table::schemaVersion)),
        plan.indexIds(),
        plan.views(),
        1,
        true);
  }

  /**
   * How to find the online rows that a DELETE removes: exactly those that pass the scan's filter.
   */
  public BatchPlan.TableScan delete(Statement.Delete delete, Environment environment) {
    return DeepStack.call(
        () -> {
          BoundQuery scan =
              new QueryBinder(environment)
                  .scan(delete.table().table(environment.catalog(), environment.database()));
          Environment own = environment.with(plugins, environment.now());
          Expr condition = new TableBinder(own).deleteCondition(scan, delete.condition());
          Warnings.refuse(
              own.warnings().all(),
              "Nothing was deleted, since the condition may not mean what it seems to.");
          return new BatchPlanner(new Generator(classes), environment.zone())
              .scan((Relation.Scan) scan.relation(), condition);
        });
  }

  /**
   * What an UPDATE does.
   *
   * @param change gives the new versions of rows that pass the scan's filter, or throws for a value
   *     that does not fit
   * @param setsKnownAt whether those say when they became known
   */
  public record UpdatePlan(
      BatchPlan.TableScan scan, UnaryOperator<Page> change, boolean setsKnownAt) {}

  public UpdatePlan update(Statement.Update update, Environment environment) {
    return DeepStack.call(
        () -> {
          Table table = update.table().table(environment.catalog(), environment.database());
          BoundQuery query = new QueryBinder(environment).scan(table);
          Relation.Scan scan = (Relation.Scan) query.relation();
          Environment own = environment.with(plugins, environment.now());
          TableBinder binder = new TableBinder(own);
          List<Expr> values = binder.assigned(query, update);
          Expr condition = binder.condition(query, update.condition());
          Warnings.refuse(
              own.warnings().all(),
              "Nothing was changed, since the statement may not mean what it seems to.");
          BatchPlanner planner = new BatchPlanner(new Generator(classes), environment.zone());
          RowProjection row = planner.row(scan, values);
          UnaryOperator<Page> fit =
              new ValueBinder(environment)
                  .fromQuery(
                      table,
                      List.of(),
                      values.stream().map(value -> new Column("", value.type())).toList(),
                      update.table().position());
          return new UpdatePlan(
              planner.scan(scan, condition),
              old -> {
                List<byte[]> rows = new ArrayList<>();
                Tuple tuple = new Tuple(1);
                old.forEach(
                    (data, at) -> {
                      tuple.set(0, data, at);
                      rows.add(row.row(tuple));
                    });
                return fit.apply(Page.of(rows));
              },
              table.hasKnownAt()
                  && !values.get(table.knownAt()).equals(scan.columns().get(table.knownAt())));
        });
  }

  /** Places rows in indexes. */
  public Indexer.Factory indexers() {
    return new Indexers(classes);
  }
}
