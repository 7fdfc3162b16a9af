package io.windrow.runtime.statement;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.scalar.Patterns;
import io.windrow.core.type.Column;
import io.windrow.core.type.ValueText;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.runtime.session.Session;
import io.windrow.sharding.routing.Scans;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** SHOW and DESC. */
final class Listings {
  private static final List<String> DESCRIPTION =
      List.of("Field", "Type", "Null", "Default", "Indexes");

  private final Services services;

  Listings(Services services) {
    this.services = services;
  }

  Result databases(Call call) {
    return Result.ofText(
        List.of("Databases"),
        call.environment().catalog().databases().stream()
            .map(Database::name)
            .sorted()
            .map(List::of));
  }

  private Database inUse(Call call) {
    String name = call.session().database();
    if (name == null) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT, "no database is in use; run USE first");
    }
    return call.environment().catalog().database(name);
  }

  Result tables(Call call) {
    return Result.ofText(
        List.of("Tables"),
        call.environment().catalog().tables(inUse(call)).stream()
            .map(Table::name)
            .sorted()
            .map(List::of));
  }

  /** The tables of the databases that match the pattern; else of the one in use; else of all. */
  Result tableStatus(Statement.ShowTableStatus show, Call call) {
    String pattern = show.pattern();
    Optional<Database> used =
        Optional.ofNullable(call.session().database())
            .flatMap(call.environment().catalog()::findDatabase);
    Map<Long, Scans.Usage> usage = services.store().scans().usage();
    List<Column> columns =
        Result.columns(
            "Table_id bigint",
            "Table_name string",
            "Database_name string",
            "Storage_type string",
            "Rows bigint",
            "Memory_data_size bigint",
            "Disk_data_size bigint",
            "Indexes bigint",
            "Offline_data_size bigint");
    return Result.of(
        columns,
        call.environment().catalog().tables().stream()
            .filter(
                table ->
                    pattern != null
                        ? Patterns.like(table.database().name(), pattern)
                        : used.map(table.database()::equals).orElse(true))
            .map(
                table -> {
                  List<Scans.Usage> indexes =
                      table.indexes().stream()
                          .map(index -> usage.getOrDefault(index.id(), Scans.Usage.NONE))
                          .toList();
                  Scans.Usage total = indexes.stream().reduce(Scans.Usage.NONE, Scans.Usage::plus);
                  return List.<Object>of(
                      table.id(),
                      table.name(),
                      table.database().name(),
                      table.storageMode(),
                      indexes.stream().mapToLong(Scans.Usage::rows).max().orElse(0),
                      total.memoryBytes(),
                      total.diskBytes(),
                      (long) indexes.size(),
                      services.offline().bytes(table)
                          + services.offline().history().bytes(table.id()));
                }));
  }

  /** A row for each column, with the indexes whose key or time it is. */
  Result describe(Statement.Describe describe, Call call) {
    Table table = call.table(describe.table());
    return Result.ofText(
        DESCRIPTION,
        table.columns().stream()
            .map(
                column -> {
                  String name = SqlText.name(column.name());
                  String indexes =
                      table.indexes().stream()
                          .filter(index -> index.keys().contains(name) || name.equals(index.time()))
                          .map(
                              index ->
                                  (index.keys().contains(name) ? "key of " : "ts of ")
                                      + index.name())
                          .collect(joining(", "));
                  String defaultValue =
                      column.defaultValue() == null
                          ? (column.defaultsToNow() ? "now()" : null)
                          : ValueText.of(
                              column.defaultValue(), column.type(), call.environment().zone());
                  return Arrays.<@Nullable Object>asList(
                      column.name(),
                      column.type().toString(),
                      column.notNull() ? "NO" : "YES",
                      defaultValue,
                      indexes);
                }));
  }

  static Result describe(Statement.DescribeFile describe, Call call) {
    return describe(call.bind(environment -> environment.table(describe.file())).schema());
  }

  /** As DESC of a table has them. */
  static Result describe(List<Column> columns) {
    return Result.ofText(
        DESCRIPTION,
        columns.stream()
            .map(
                column ->
                    Arrays.<@Nullable Object>asList(
                        column.name(), column.type().toString(), "YES", null, "")));
  }

  Result createTable(Statement.ShowCreateTable show, Call call) {
    Table table = call.table(show.table());
    return Result.ofText(
        List.of("Table", "Create Table"), Stream.of(List.of(table.name(), TableText.of(table))));
  }

  Result deployments(Call call) {
    return Result.ofText(
        List.of("DB", "Deployment"),
        call.environment().catalog().deployments(inUse(call)).stream()
            .filter(Deployment::current)
            .map(deployment -> List.of(deployment.database().name(), deployment.name())));
  }

  /** A row for each version. */
  Result deployment(Statement.ShowDeployment show, Call call) {
    Catalog catalog = call.environment().catalog();
    return Result.of(
        Result.columns(
            "DB string",
            "Deployment string",
            "SQL string",
            "Input string",
            "Output string",
            "Time_zone string",
            "Version int",
            "Current bool"),
        catalog
            .versions(catalog.deployment(call.databaseOf(show.name()), show.name().name()))
            .stream()
            .map(
                deployment -> {
                  RequestPlan plan = services.store().deployments().get(deployment).plan();
                  return List.<Object>of(
                      deployment.database().name(),
                      deployment.name(),
                      deployment.sql(),
                      listed(plan.requestTable().schema()),
                      listed(plan.columns()),
                      deployment.zone(),
                      deployment.version(),
                      deployment.current());
                }));
  }

  private static String listed(List<Column> columns) {
    return columns.stream().map(Column::toString).collect(joining(", "));
  }

  Result variables(Statement.ShowVariables show, Call call) {
    Session session = show.global() ? services.globals().newSession() : call.session();
    return Result.ofText(
        List.of("Variable_name", "Value"),
        session.variables().entrySet().stream()
            .map(variable -> List.of(variable.getKey(), variable.getValue())));
  }

  Result components() {
    return Result.of(
        Result.columns(
            "Endpoint string",
            "Status string",
            "Reachable bool",
            "Shards int",
            "Load double",
            "Data_size bigint",
            "Standbys int",
            "Standbys_declined int",
            "Standby_lag_ms bigint"),
        services.store().nodes().stream()
            .map(
                node ->
                    List.<Object>of(
                        node.address(),
                        node.status(),
                        node.reachable(),
                        node.shards().size(),
                        Math.rint(1_000 * node.cores()) / 1_000,
                        node.bytes(),
                        node.holdings().followed().size(),
                        node.holdings().declined().size(),
                        node.lagMillis())));
  }
}
