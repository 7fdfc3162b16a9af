package io.windrow.runtime.access;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.parse.SqlText;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.View;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A caller's role in each database, by its name. */
public record Grants(Map<String, Role> roles) {
  /** Stands for every database, and for the node itself. No database has an empty name. */
  public static final String EVERYWHERE = "";

  public static final Grants ALL = new Grants(Map.of(EVERYWHERE, Role.ADMIN));

  public boolean allows(Role role, String database) {
    return includes(roles.get(EVERYWHERE), role) || includes(roles.get(database), role);
  }

  private static boolean includes(@Nullable Role held, Role needed) {
    return held != null && held.compareTo(needed) >= 0;
  }

  public void require(Role role, String database) {
    if (!allows(role, database)) {
      throw new WindrowException(
          ErrorCode.FORBIDDEN,
          "this needs the role "
              + role
              + " on "
              + (database.equals(EVERYWHERE) ? "*" : "database \"" + database + "\""));
    }
  }

  /**
   * The catalog without the databases in which the caller lacks the role, so that no query or
   * suggestion can reach them.
   */
  public Catalog view(Catalog catalog, Role role) {
    return allows(role, EVERYWHERE)
        ? catalog
        : new Catalog(
            catalog.version(),
            catalog.databases().stream().filter(database -> allows(role, database.name())).toList(),
            catalog.tables().stream()
                .filter(table -> allows(role, table.database().name()))
                .toList(),
            catalog.deployments().stream()
                .filter(deployment -> allows(role, deployment.database().name()))
                .toList(),
            Stream.concat(
                    catalog.items(Item.Kind.FUNCTION).stream(),
                    catalog.views().stream()
                        .filter(view -> allows(role, view.database()))
                        .map(View::asItem))
                .toList());
  }

  @Override
  public String toString() {
    return new TreeMap<>(roles)
        .entrySet().stream()
            .map(
                grant ->
                    grant.getValue()
                        + " ON "
                        + (grant.getKey().equals(EVERYWHERE) ? "*" : SqlText.name(grant.getKey())))
            .collect(joining(", "));
  }
}
