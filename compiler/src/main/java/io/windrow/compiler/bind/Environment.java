package io.windrow.compiler.bind;

import io.windrow.compiler.bound.Expr;
import io.windrow.core.catalog.Catalog;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a statement's meaning depends on.
 *
 * @param database the database in use, if any
 * @param parameters the values of the statement's {@code ?} marks
 */
public record Environment(
    Catalog catalog, @Nullable String database, ZoneId zone, List<Expr.Constant> parameters) {
  public Environment(Catalog catalog, @Nullable String database, ZoneId zone) {
    this(catalog, database, zone, List.of());
  }
}
