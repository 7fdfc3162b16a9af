package io.windrow.core.catalog;

import java.util.Map;

/**
 * A query with a name. Its names mean what they do in its own database, each time that it is read.
 *
 * @param sql the query alone
 */
public record View(String database, String name, String sql) {
  public static View of(Item item) {
    return new View(item.value("database"), item.value("name"), item.value("sql"));
  }

  /** The name of the item of a view. No two views share one, whatever their names hold. */
  public static String itemName(String database, String name) {
    return database.length() + ":" + database + "." + name;
  }

  public Item asItem() {
    return new Item(
        0,
        Item.Kind.VIEW,
        itemName(database, name),
        Map.of("database", database, "name", name, "sql", sql));
  }
}
