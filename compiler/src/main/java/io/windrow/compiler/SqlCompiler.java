package io.windrow.compiler;

import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.QueryBinder;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.bound.BoundQuery;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Relation;
import io.windrow.compiler.codegen.ClassCache;
import io.windrow.compiler.codegen.Generator;
import io.windrow.compiler.parse.Parser;
import io.windrow.compiler.plan.BatchPlan;
import io.windrow.compiler.plan.RequestPlan;
import io.windrow.compiler.plan.RequestPlan.Read;
import io.windrow.compiler.planner.BatchPlanner;
import io.windrow.compiler.planner.RequestPlanner;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.timeline.Indexer;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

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

  /** The statements of a script. */
  public List<ParsedStatement> parse(String sql) {
    return DeepStack.call(() -> Parser.script(sql));
  }

  public BatchPlan batch(Query query, Environment environment, Tables tables) {
    return DeepStack.call(
        () -> {
          QueryBinder binder = new QueryBinder(environment);
          BoundQuery bound = binder.bind(query);
          return new BatchPlanner(
                  new Generator(classes), tables == Tables.ONLINE ? environment.zone() : null)
              .plan(bound, binder.tables());
        });
  }

  /** Plans a query for requests. If the plan has missing indexes, build them and plan again. */
  public RequestPlan request(Query query, Environment environment) {
    return DeepStack.call(
        () -> {
          QueryBinder binder = new QueryBinder(environment);
          BoundQuery bound = binder.bind(query);
          return RequestPlanner.plan(
              bound, binder.tables(), query.position(), new Generator(classes), environment.zone());
        });
  }

  /**
   * The plan of a deployment: the same on every node, whatever columns and indexes were added
   * since.
   */
  public RequestPlan request(Deployment deployment, Catalog catalog) {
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
                                            .filter(
                                                index -> deployment.indexIds().contains(index.id()))
                                            .toList()))));
    Environment environment =
        new Environment(
            new Catalog(catalog.databases(), pinned, List.of()),
            deployment.database().name(),
            ZoneId.of(deployment.zone()));
    return request(
        ((Statement.Deploy) parse(deployment.sql()).get(0).statement()).query(), environment);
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
        plan.reads().stream().map(Read::index).map(Index::id).collect(Collectors.toSet()), 1, true);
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
          Expr condition = new TableBinder(environment).deleteCondition(scan, delete.condition());
          return new BatchPlanner(new Generator(classes), environment.zone())
              .scan((Relation.Scan) scan.relation(), condition);
        });
  }

  /** Places rows in indexes. */
  public Indexer.Factory indexers() {
    return new Indexers(classes);
  }
}
