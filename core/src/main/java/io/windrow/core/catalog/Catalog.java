package io.windrow.core.catalog;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.WindrowException;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** All objects at one moment, each kind in the order of its ids. Names are case-sensitive here. */
public final class Catalog {
  public static final Catalog EMPTY = new Catalog(List.of(), List.of(), List.of());

  private record Name(String database, String object) {}

  private final Map<String, Database> databases = new LinkedHashMap<>();
  private final Map<Name, Table> tables = new LinkedHashMap<>();
  private final Map<Name, Deployment> deployments = new LinkedHashMap<>();
  private final Map<Long, Table> tablesById = new HashMap<>();
  private final Map<Long, Deployment> deploymentsById = new LinkedHashMap<>();
  private final Map<Long, Table> tablesByIndexId = new HashMap<>();
  private final ListMultimap<Item.Kind, Item> items = ArrayListMultimap.create();
  private final Loads loads;
  private final long version;

  /** A catalog outside any node, as a backfill has. */
  public Catalog(
      Collection<Database> databases,
      Collection<Table> tables,
      Collection<Deployment> deployments) {
    this(0, databases, tables, deployments, List.of());
  }

  public Catalog(
      long version,
      Collection<Database> databases,
      Collection<Table> tables,
      Collection<Deployment> deployments,
      Collection<Item> items) {
    this.version = version;
    items.stream()
        .sorted(Comparator.comparingLong(Item::id))
        .forEachOrdered(item -> this.items.put(item.kind(), item));
    databases.stream()
        .sorted(Comparator.comparingLong(Database::id))
        .forEachOrdered(d -> this.databases.put(d.name(), d));
    for (Table table : tables.stream().sorted(Comparator.comparingLong(Table::id)).toList()) {
      this.tables.put(new Name(table.database().name(), table.name()), table);
      tablesById.put(table.id(), table);
      table.indexes().forEach(index -> tablesByIndexId.put(index.id(), table));
    }
    for (Deployment deployment :
        deployments.stream().sorted(Comparator.comparingLong(Deployment::id)).toList()) {
      if (deployment.current()) {
        this.deployments.put(new Name(deployment.database().name(), deployment.name()), deployment);
      }
      deploymentsById.put(deployment.id(), deployment);
    }
    loads = new Loads(this.items.get(Item.Kind.LOAD), tablesById);
  }

  public Loads loads() {
    return loads;
  }

  /** Rises with every change. No id so far is above it, so an absent id up to it was dropped. */
  public long version() {
    return version;
  }

  public Optional<Table> findTableOfIndex(long indexId) {
    return Optional.ofNullable(tablesByIndexId.get(indexId));
  }

  /** Without those that a restore is still filling. So is the next method. */
  public List<Database> databases() {
    return databases.values().stream().filter(database -> !database.isStaged()).toList();
  }

  public List<Table> tables() {
    return tables.values().stream().filter(table -> !table.database().isStaged()).toList();
  }

  public List<Database> stagedDatabases() {
    return databases.values().stream().filter(Database::isStaged).toList();
  }

  /** Those of all tables, also in staged databases. */
  public Set<Long> indexIds() {
    return Collections.unmodifiableSet(tablesByIndexId.keySet());
  }

  public List<Table> tables(Database database) {
    return tables.values().stream().filter(table -> table.database().equals(database)).toList();
  }

  /** Every version of each. */
  public List<Deployment> deployments() {
    return List.copyOf(deploymentsById.values());
  }

  public List<Deployment> deployments(Database database) {
    return deploymentsById.values().stream().filter(d -> d.database().equals(database)).toList();
  }

  /** All versions of a deployment, the oldest first. */
  public List<Deployment> versions(Deployment any) {
    return deployments(any.database()).stream().filter(d -> d.name().equals(any.name())).toList();
  }

  public Deployment version(Deployment any, long number) {
    return versions(any).stream()
        .filter(d -> d.version() == number)
        .findFirst()
        .orElseThrow(
            () ->
                new WindrowException(
                    ErrorCode.NOT_FOUND,
                    "deployment \""
                        + any.name()
                        + "\" has no version "
                        + number
                        + "; its versions are "
                        + versions(any).stream().map(Deployment::version).toList()));
  }

  public List<Item> items(Item.Kind kind) {
    return List.copyOf(items.get(kind));
  }

  public Optional<Item> findItem(Item.Kind kind, String name) {
    return items.get(kind).stream().filter(item -> item.name().equals(name)).findFirst();
  }

  public List<View> views() {
    return items.get(Item.Kind.VIEW).stream().map(View::of).toList();
  }

  public Optional<View> findView(String database, String name) {
    return findItem(Item.Kind.VIEW, View.itemName(database, name)).map(View::of);
  }

  /** This catalog with one more view, or with another definition of one. */
  public Catalog with(View view) {
    Item added = view.asItem();
    return new Catalog(
        version,
        databases.values(),
        tablesById.values(),
        deploymentsById.values(),
        Stream.concat(
                items.values().stream()
                    .filter(
                        item -> item.kind() != Item.Kind.VIEW || !item.name().equals(added.name())),
                Stream.of(added))
            .toList());
  }

  public Optional<Database> findDatabase(String name) {
    return Optional.ofNullable(databases.get(name));
  }

  public Optional<Table> findTable(String database, String name) {
    return Optional.ofNullable(tables.get(new Name(database, name)));
  }

  public Optional<Table> findTable(long id) {
    return Optional.ofNullable(tablesById.get(id));
  }

  /** Its current version. */
  public Optional<Deployment> findDeployment(String database, String name) {
    return Optional.ofNullable(deployments.get(new Name(database, name)));
  }

  public Optional<Deployment> findDeployment(long id) {
    return Optional.ofNullable(deploymentsById.get(id));
  }

  /** The database, or an error that suggests a near name. So do the next two methods. */
  public Database database(String name) {
    return findDatabase(name)
        .orElseThrow(() -> unknown("database", name, "", databases().stream().map(Database::name)));
  }

  public Table table(String database, String name) {
    return findTable(database, name)
        .orElseThrow(
            () ->
                unknown(
                    "table",
                    name,
                    in(database),
                    Stream.concat(
                        tables(database(database)).stream().map(Table::name),
                        views().stream()
                            .filter(view -> view.database().equals(database))
                            .map(View::name))));
  }

  /** The table with this id, which a statement or a plan knew a moment ago. */
  public Table table(long id) {
    Table table = tablesById.get(id);
    if (table == null) {
      throw new WindrowException(ErrorCode.NOT_FOUND, "the table was dropped meanwhile");
    }
    return table;
  }

  public Deployment deployment(String database, String name) {
    return findDeployment(database, name)
        .orElseThrow(
            () ->
                unknown(
                    "deployment",
                    name,
                    in(database),
                    deployments(database(database)).stream().map(Deployment::name)));
  }

  private static String in(String database) {
    return " in database \"" + database + "\"";
  }

  private static WindrowException unknown(
      String kind, String name, String where, Stream<String> known) {
    return new WindrowException(
        ErrorCode.NOT_FOUND,
        "unknown "
            + kind
            + " \""
            + name
            + "\""
            + where
            + Suggestions.didYouMean(name, known.toList()));
  }
}
