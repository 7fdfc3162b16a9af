package io.windrow.cluster.catalog;

import com.google.common.base.Ascii;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.catalog.Holders;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Load;
import io.windrow.core.catalog.Loads;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.catalog.View;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.WindrowException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One atomic change to the catalog, with the rules that it has to keep. It is made against one
 * version.
 */
public final class CatalogEdit {
  private final Catalog base;
  private final Map<Long, String> puts = new TreeMap<>();
  private final Set<Long> removals = new TreeSet<>();
  private long version;

  CatalogEdit(Catalog base) {
    this.base = base;
    version = base.version() + 1;
  }

  /** The catalog before this change. */
  public Catalog base() {
    return base;
  }

  boolean isEmpty() {
    return puts.isEmpty() && removals.isEmpty();
  }

  CatalogKeeper.Changed toEvent() {
    return new CatalogKeeper.Changed(base.version(), version, puts, List.copyOf(removals));
  }

  private long newId() {
    return ++version;
  }

  private <T> T put(T object) {
    puts.put(CatalogCodec.idOf(object), CatalogCodec.encode(object));
    return object;
  }

  public Database createDatabase(String name) {
    if (name.startsWith(Database.STAGED)) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT, "the name of a database cannot start like that");
    }
    if (base.findDatabase(name).isPresent()) {
      throw exists("database", name);
    }
    return put(new Database(newId(), name));
  }

  public void dropDatabase(Database database, boolean cascade) {
    List<Table> tables = base.tables(database);
    List<Deployment> deployments = base.deployments(database);
    List<View> views =
        base.views().stream().filter(view -> view.database().equals(database.name())).toList();
    if (!cascade && !(tables.isEmpty() && deployments.isEmpty() && views.isEmpty())) {
      throw new WindrowException(
          ErrorCode.IN_USE,
          "database \"" + database.name() + "\" is not empty; drop what is in it, or add CASCADE");
    }
    deployments.forEach(this::dropDeployment);
    views.forEach(this::dropView);
    tables.stream().flatMap(this::sourcesOf).forEach(source -> removals.add(source.id()));
    tables.forEach(this::dropTable);
    removals.add(database.id());
  }

  /** The table and its indexes get their ids here. */
  public Table createTable(Table table) {
    checkExists(table.database());
    if (base.findTable(table.database().name(), table.name()).isPresent()) {
      throw exists("table", table.name());
    }
    if (base.findView(table.database().name(), table.name()).isPresent()) {
      throw exists("view", table.name());
    }
    checkIndexCount(table.indexes().size());
    return put(
        table
            .withId(newId())
            .withIndexes(table.indexes().stream().map(index -> index.withId(newId())).toList()));
  }

  public void dropTable(Table table) {
    sourcesOf(table)
        .filter(source -> !removals.contains(source.id()))
        .findFirst()
        .ifPresent(
            source -> {
              throw new WindrowException(
                  ErrorCode.IN_USE,
                  "table \""
                      + table.qualifiedName()
                      + "\" is filled by source \""
                      + source.name()
                      + "\"; drop that first");
            });
    checkUnused(
        "table \"" + table.qualifiedName() + "\"",
        deployment -> deployment.schemaVersions().containsKey(table.id()));
    base.loads().of(table.id()).forEach(load -> removals.add(load.id()));
    removals.add(table.id());
  }

  /** The deployments that read an earlier definition keep that. */
  public void createView(View view, boolean replaces) {
    if (base.findTable(base.database(view.database()).name(), view.name()).isPresent()) {
      throw exists("table", view.name());
    }
    if (!replaces && base.findView(view.database(), view.name()).isPresent()) {
      throw exists("view", view.name());
    }
    Item item = view.asItem();
    putItem(item.kind(), item.name(), item.values());
  }

  public void dropView(View view) {
    checkUnused(
        "view \"" + view.database() + "." + view.name() + "\"",
        deployment ->
            deployment.views().stream()
                .anyMatch(
                    used ->
                        used.database().equals(view.database())
                            && used.name().equals(view.name())));
    dropItem(Item.Kind.VIEW, view.asItem().name(), true, item -> {});
  }

  /** Adds a load, which gets its id here, or changes it. */
  public Load putLoad(Load load) {
    return Load.of(putItem(Item.Kind.LOAD, load.name(), load.values()));
  }

  public Load commitLoad(long id) {
    Load load =
        base.loads()
            .find(id)
            .orElseThrow(
                () ->
                    new WindrowException(
                        ErrorCode.NOT_FOUND,
                        "the table was dropped, or the load given up, meanwhile"));
    return load.isCommitted() ? load : putLoad(load.committed(version));
  }

  /** Removes a load, unless it is committed. */
  public void giveUpLoad(long id) {
    base.loads().find(id).filter(load -> !load.isCommitted()).ifPresent(load -> removals.add(id));
  }

  /** All shards have adopted it. The oldest loads of its table are forgotten. */
  public void finishLoad(long id) {
    base.loads()
        .find(id)
        .filter(load -> !load.adopted())
        .ifPresent(
            load -> {
              putLoad(load.asAdopted());
              base.loads().of(load.tableId()).stream()
                  .filter(Load::adopted)
                  .sorted(Comparator.comparingLong(Load::committedAt).reversed())
                  .skip(Loads.REMEMBERED)
                  .forEach(old -> removals.add(old.id()));
            });
  }

  public void addColumn(Table table, TableColumn column) {
    put(table.withColumns(Stream.concat(table.columns().stream(), Stream.of(column)).toList()));
  }

  /** The index gets its id here. It takes writes from now on, and is not ready. */
  public Index addIndex(long tableId, Index index) {
    Table table = base.table(tableId);
    if (table.indexes().stream().anyMatch(other -> other.name().equals(index.name()))) {
      throw exists("index", index.name());
    }
    checkIndexCount(table.indexes().size() + 1);
    Index first = table.indexes().get(0);
    if (table.hasPrimaryKey() && !Holders.outlasts(first, index)) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          "an index of table \""
              + table.name()
              + "\" on ("
              + String.join(", ", index.keys())
              + ") would keep rows whose primary key has expired, and so could not be told of their replacements; "
              + "create it with the TS and TTL of index \""
              + first.name()
              + "\", or create the table without a TTL");
    }
    Index added = index.withId(newId());
    put(table.withIndexes(Stream.concat(table.indexes().stream(), Stream.of(added)).toList()));
    return added;
  }

  public void markReady(long indexId) {
    Table table =
        base.findTableOfIndex(indexId)
            .orElseThrow(
                () ->
                    new WindrowException(
                        ErrorCode.NOT_FOUND, "the index was dropped while it was built"));
    put(
        table.withIndexes(
            table.indexes().stream()
                .map(index -> index.id() == indexId ? index.asReady() : index)
                .toList()));
  }

  public void dropIndex(Table table, Index index) {
    if (table.hasPrimaryKey() && index.id() == table.indexes().get(0).id()) {
      throw new WindrowException(
          ErrorCode.IN_USE, "index \"" + index.name() + "\" is the table's primary key");
    }
    checkUnused(
        "index \"" + index.name() + "\"", deployment -> deployment.indexIds().contains(index.id()));
    List<Index> rest = table.indexes().stream().filter(other -> other.id() != index.id()).toList();
    if (rest.isEmpty()) {
      throw new WindrowException(
          ErrorCode.IN_USE,
          "index \""
              + index.name()
              + "\" holds the only copy of the table's rows; create another first");
    }
    if (Holders.of(table).contains(index) && !rest.stream().allMatch(Index::ready)) {
      throw new WindrowException(
          ErrorCode.IN_USE, "another index is being built from index \"" + index.name() + "\"");
    }
    put(table.withIndexes(rest));
  }

  /**
   * The deployment gets its id here. If it {@code replaces} one, it becomes a further version of
   * that, and is not current yet.
   */
  public Deployment createDeployment(Deployment deployment, boolean replaces) {
    checkExists(deployment.database());
    Optional<Deployment> old = base.findDeployment(deployment.database().name(), deployment.name());
    if (old.isPresent() && !replaces) {
      throw exists("deployment", deployment.name());
    }
    if (!deployment.schemaVersions().keySet().stream()
            .allMatch(id -> base.findTable(id).isPresent())
        || !deployment.indexIds().stream().allMatch(id -> base.findTableOfIndex(id).isPresent())) {
      throw new WindrowException(
          ErrorCode.NOT_FOUND, "a table or an index of the deployment was dropped meanwhile");
    }

    return put(
        deployment.with(
            newId(),
            old.map(
                    last ->
                        base.versions(last).stream().mapToInt(Deployment::version).max().orElse(0)
                            + 1)
                .orElse(1),
            old.isEmpty()));
  }

  public void makeCurrent(long deploymentId) {
    Deployment chosen =
        base.findDeployment(deploymentId)
            .orElseThrow(
                () ->
                    new WindrowException(
                        ErrorCode.NOT_FOUND, "the deployment was dropped meanwhile"));
    base.versions(chosen).stream()
        .filter(Deployment::current)
        .forEach(old -> put(old.with(old.id(), old.version(), false)));
    put(chosen.with(chosen.id(), chosen.version(), true));
  }

  /** Changes the indexes that a deployment reads, if it still exists. */
  public void setIndexes(long deploymentId, Set<Long> indexIds) {
    base.findDeployment(deploymentId)
        .ifPresent(deployment -> put(deployment.withIndexes(indexIds)));
  }

  /** Adds an item, or changes the one of this kind and name. */
  public Item putItem(Item.Kind kind, String name, Map<String, String> values) {
    return put(
        new Item(
            base.findItem(kind, name).map(Item::id).orElseGet(this::newId), kind, name, values));
  }

  public void createItem(
      Item.Kind kind, String name, Map<String, String> values, boolean ifNotExists) {
    if (base.findItem(kind, name).isEmpty()) {
      putItem(kind, name, values);
    } else if (!ifNotExists) {
      throw exists(Ascii.toLowerCase(kind.name()), name);
    }
  }

  /** {@code check} may refuse. */
  public void dropItem(Item.Kind kind, String name, boolean ifExists, Consumer<Item> check) {
    Optional<Item> item = base.findItem(kind, name);
    if (item.isPresent()) {
      check.accept(item.get());
      removals.add(item.get().id());
    } else if (!ifExists) {
      throw new WindrowException(
          ErrorCode.NOT_FOUND,
          "unknown "
              + Ascii.toLowerCase(kind.name())
              + " \""
              + name
              + "\""
              + Suggestions.didYouMean(name, base.items(kind).stream().map(Item::name).toList()));
    }
  }

  private Stream<Item> sourcesOf(Table table) {
    return base.items(Item.Kind.SOURCE).stream()
        .filter(source -> source.value(Item.TABLE).equals(Long.toString(table.id())));
  }

  /**
   * Creates the databases and tables of a backup, as staged ones that no statement sees. Their ids
   * are shifted past all that this catalog has used, and it returns by how much.
   */
  public long beginRestore(List<Object> objects) {
    long shift = version;
    for (Object object : objects) {
      if (object instanceof Database database) {
        checkFree(database);
      }
      if (object instanceof Database || object instanceof Table) {
        put(Shifted.staged(object, shift));
      }
    }
    // The ids of the objects that come later are taken now.
    version =
        shift
            + objects.stream()
                .flatMap(
                    object ->
                        object instanceof Table table
                            ? Stream.concat(
                                Stream.of(table.id()), table.indexes().stream().map(Index::id))
                            : Stream.of(CatalogCodec.idOf(object)))
                .reduce(0L, Math::max);
    return shift;
  }

  /**
   * Gives the databases of a backup their names, and adds its deployments and those of its items
   * whose names are free.
   */
  public void finishRestore(List<Object> objects, long shift) {
    for (Object object : objects) {
      if (object instanceof Item item) {
        createItem(item.kind(), item.name(), item.values(), true);
        continue;
      }
      if (object instanceof Database database) {
        checkFree(database);
        if (!base.stagedDatabases().contains(Shifted.staged(database, shift))) {
          throw new WindrowException(ErrorCode.NOT_FOUND, "the restore was given up meanwhile");
        }
      }
      put(Shifted.object(object, shift));
    }
  }

  private void checkFree(Database restored) {
    if (base.findDatabase(restored.name()).isPresent()) {
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS,
          "database \"" + restored.name() + "\" already exists; a restore replaces nothing");
    }
  }

  /** Drops one version. */
  public void dropDeployment(Deployment deployment) {
    removals.add(deployment.id());
  }

  private void checkExists(Database database) {
    if (!base.database(database.name()).equals(database)) {
      throw new WindrowException(
          ErrorCode.NOT_FOUND, "database \"" + database.name() + "\" was dropped meanwhile");
    }
  }

  private static void checkIndexCount(int count) {
    if (count > Limits.INDEXES_PER_TABLE) {
      throw Limits.exceeded("the number of indexes of a table", Limits.INDEXES_PER_TABLE);
    }
  }

  private void checkUnused(String what, Predicate<Deployment> uses) {
    base.deployments().stream()
        .filter(deployment -> !removals.contains(deployment.id()))
        .filter(uses)
        .findFirst()
        .ifPresent(
            user -> {
              throw new WindrowException(
                  ErrorCode.IN_USE,
                  what
                      + " is used by deployment \""
                      + user.database().name()
                      + "."
                      + user.name()
                      + "\"; drop that first");
            });
  }

  private static WindrowException exists(String kind, String name) {
    return new WindrowException(
        ErrorCode.ALREADY_EXISTS, kind + " \"" + name + "\" already exists");
  }
}
