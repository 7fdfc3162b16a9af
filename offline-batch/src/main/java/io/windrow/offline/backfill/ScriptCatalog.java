package io.windrow.offline.backfill;

import io.windrow.compiler.syntax.ObjectName;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.View;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a script has defined so far. */
final class ScriptCatalog {
  private final Map<String, Database> databases = new LinkedHashMap<>();
  private final Map<Long, Table> tables = new LinkedHashMap<>();
  private final List<Item> functions = new ArrayList<>();
  private final List<View> views = new ArrayList<>();
  private long ids;

  Catalog current() {
    Catalog catalog =
        new Catalog(0, databases.values(), List.copyOf(tables.values()), List.of(), functions);
    for (View view : views) {
      catalog = catalog.with(view);
    }
    return catalog;
  }

  /** Every definition, in their order. */
  List<View> views() {
    return List.copyOf(views);
  }

  void addDatabase(String name) {
    databases.computeIfAbsent(name, unused -> new Database(ids++, name));
  }

  void add(Item function) {
    functions.add(function);
  }

  void add(View view) {
    views.add(view);
  }

  Table add(Table draft) {
    return replace(draft.withId(ids++));
  }

  Table replace(Table table) {
    tables.put(table.id(), table);
    return table;
  }

  /** Whether the name is free for a new table or view. It throws if it is not, and has to be. */
  boolean isFree(ObjectName name, String database, boolean ifNotExists) {
    Catalog catalog = current();
    boolean free =
        catalog.findTable(name.databaseOr(database), name.name()).isEmpty()
            && catalog.findView(name.databaseOr(database), name.name()).isEmpty();
    if (!free && !ifNotExists) {
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS, name.position(), "\"" + name.name() + "\" already exists");
    }
    return free;
  }

  /**
   * A script starts with nothing, so what it drops need not be there. Without a name, all of the
   * database goes.
   */
  void drop(String database, @Nullable String name) {
    tables
        .values()
        .removeIf(
            table ->
                table.database().name().equals(database)
                    && (name == null || table.name().equals(name)));
    views.removeIf(
        view -> view.database().equals(database) && (name == null || view.name().equals(name)));
  }
}
