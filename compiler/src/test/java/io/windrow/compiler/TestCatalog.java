package io.windrow.compiler;

import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Table;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Binds queries against tables that exist nowhere else. */
public final class TestCatalog {
  public static final SqlCompiler COMPILER = new SqlCompiler();
  private static final Database DATABASE = new Database(0, "d");

  private TestCatalog() {}

  public static Environment environment(String tables) {
    Environment empty =
        new Environment(new Catalog(List.of(DATABASE), List.of(), List.of()), "d", ZoneOffset.UTC);
    List<Table> bound = new ArrayList<>();
    for (ParsedStatement create : COMPILER.parse(tables)) {
      Table table = new TableBinder(empty).table((Statement.CreateTable) create.statement());
      bound.add(
          new Table(
              bound.size(), DATABASE, table.name(), table.columns(), table.indexes(), Map.of()));
    }
    return new Environment(new Catalog(List.of(DATABASE), bound, List.of()), "d", ZoneOffset.UTC);
  }

  public static Query query(String sql) {
    return ((Statement.Select) COMPILER.parse(sql).get(0).statement()).query();
  }
}
