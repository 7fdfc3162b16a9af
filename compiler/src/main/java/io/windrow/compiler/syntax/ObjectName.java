package io.windrow.compiler.syntax;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.View;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table or a deployment, with its database when the statement names one. */
public record ObjectName(@Nullable String database, String name, Position position) {
  /** The database that is meant in a session that uses {@code current}. */
  public String databaseOr(@Nullable String current) {
    String meant = database != null ? database : current;
    if (meant == null) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          position,
          "no database is in use for \"" + name + "\"; run USE first, or write database." + name);
    }
    return meant;
  }

  /**
   * This name with its database, as the catalog spells it if it has just one such table or view.
   */
  public ObjectName in(Catalog catalog, @Nullable String currentDatabase) {
    String written = databaseOr(currentDatabase);
    if (catalog.findTable(written, name).isPresent()) {
      return new ObjectName(written, name, position);
    }
    String meant = Spelling.of(written, catalog.databases().stream().map(Database::name).toList());
    return new ObjectName(
        meant,
        Spelling.of(
            name,
            Stream.concat(
                    catalog.tables().stream()
                        .filter(table -> table.database().name().equals(meant))
                        .map(Table::name),
                    catalog.views().stream()
                        .filter(view -> view.database().equals(meant))
                        .map(View::name))
                .toList()),
        position);
  }

  public Optional<View> view(Catalog catalog, @Nullable String currentDatabase) {
    ObjectName meant = in(catalog, currentDatabase);
    return catalog.findView(meant.databaseOr(null), meant.name());
  }

  /** Looks the name up as a table, and places the error if there is none. */
  public Table table(Catalog catalog, @Nullable String currentDatabase) {
    ObjectName meant = in(catalog, currentDatabase);
    if (catalog.findView(meant.databaseOr(null), meant.name()).isPresent()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          position,
          "\"" + name + "\" is a view, and this needs a table");
    }
    try {
      return catalog.table(meant.databaseOr(null), meant.name());
    } catch (WindrowException e) {
      throw e.at(position);
    }
  }

  @Override
  public String toString() {
    return database == null ? name : database + "." + name;
  }
}
