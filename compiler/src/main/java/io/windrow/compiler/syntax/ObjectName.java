package io.windrow.compiler.syntax;

import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.WindrowException;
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

  /** Looks the name up as a table, and places the error if there is none. */
  public Table table(Catalog catalog, @Nullable String currentDatabase) {
    try {
      return catalog.table(databaseOr(currentDatabase), name);
    } catch (WindrowException e) {
      throw e.at(position);
    }
  }

  @Override
  public String toString() {
    return database == null ? name : database + "." + name;
  }
}
