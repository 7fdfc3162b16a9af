package io.windrow.offline.backfill;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.DeepStack;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.View;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.Warnings;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ValueText;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A feature script: CREATE TABLE statements and one query. It may also create views and functions,
 * create and use databases, set variables and give its query as a DEPLOY, so that the script for a
 * node runs here unchanged.
 *
 * @param select null in a script of tables alone
 * @param queryText the query alone
 * @param views every definition of a view, in their order
 * @param warnings those of its text and its tables. The query has its own
 * @param strict whether it has asked for warnings to be errors
 */
public record Script(
    Environment environment,
    @Nullable Query select,
    String queryText,
    List<View> views,
    List<String> warnings,
    boolean strict) {
  public static final String DEFAULT_DATABASE = "features";

  public static Script parse(SqlCompiler compiler, String sql, ZoneId zone) {
    Script script = parseTables(compiler, sql, zone);
    if (!script.hasQuery()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT, "the script has to end with a SELECT");
    }
    return script;
  }

  public boolean hasQuery() {
    return select != null;
  }

  public Query query() {
    return requireNonNull(select);
  }

  /** As {@link #parse}, but the query may be left out. */
  public static Script parseTables(SqlCompiler compiler, String sql, ZoneId zone) {
    return DeepStack.call(() -> new Reader(compiler, zone).read(compiler.parse(sql)));
  }

  /** The table that a name on the command line means: {@code table} or {@code database.table}. */
  public Table table(String name) {
    List<Table> tables = environment.catalog().tables();
    List<Table> found =
        tables.stream()
            .filter(table -> table.name().equals(name) || table.qualifiedName().equals(name))
            .toList();
    if (found.size() != 1) {
      throw new WindrowException(
          ErrorCode.NOT_FOUND,
          found.isEmpty()
              ? "the script creates no table \""
                  + name
                  + "\""
                  + Suggestions.didYouMean(name, tables.stream().map(Table::name).toList())
              : "the script has several tables \"" + name + "\"; write database." + name);
    }
    return found.get(0);
  }

  private static final class Reader {
    private final Map<String, Database> databases = new LinkedHashMap<>();
    private final List<Table> tables = new ArrayList<>();

    private final List<Item> functions = new ArrayList<>();
    private final List<View> views = new ArrayList<>();
    private final SqlCompiler compiler;
    private String database = DEFAULT_DATABASE;
    private final Warnings warnings = new Warnings();
    private ZoneId zone;
    private boolean strict;

    Reader(SqlCompiler compiler, ZoneId zone) {
      this.compiler = compiler;
      this.zone = zone;
      addDatabase(database);
    }

    private void addDatabase(String name) {
      databases.putIfAbsent(name, new Database(databases.size(), name));
    }

    private Environment environment() {
      Catalog catalog = new Catalog(0, databases.values(), tables, List.of(), functions);
      for (View view : views) {
        catalog = catalog.with(view);
      }
      return new Environment(catalog, database, zone);
    }

    Script read(List<ParsedStatement> statements) {
      for (int i = 0; i < statements.size(); i++) {
        ParsedStatement parsed = statements.get(i);
        Statement statement = parsed.statement();
        warnings.addAll(parsed.warnings());
        boolean isLast = i == statements.size() - 1;
        if (isLast
            && statement instanceof Statement.Select select
            && select.into() == null
            && select.config().isEmpty()) {
          return script(select.query(), parsed.text());
        }
        if (isLast && statement instanceof Statement.Deploy deploy) {
          return script(deploy.query(), deploy.queryText());
        }
        define(parsed);
      }
      return script(null, "");
    }

    private Script script(@Nullable Query query, String text) {
      return new Script(environment(), query, text, List.copyOf(views), warnings.all(), strict);
    }

    private void define(ParsedStatement parsed) {
      Statement statement = parsed.statement();
      if (statement instanceof Statement.CreateTable create) {
        Environment environment = environment();
        addTable(new TableBinder(environment).table(create), create);
        warnings.addAll(environment.warnings().all());
      } else if (statement instanceof Statement.CreateView create) {
        addView(create);
      } else if (statement instanceof Statement.CreateDatabase create) {
        addDatabase(create.name().text());
      } else if (statement instanceof Statement.CreateFunction create) {
        functions.add(compiler.function(create));
      } else if (statement instanceof Statement.Use use) {
        database = environment().catalog().database(use.database().text()).name();
      } else if (statement instanceof Statement.SetVariable set) {
        set(set.assignment());
      } else {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            parsed.position(),
            "a script is CREATE TABLE and CREATE VIEW statements and then one SELECT, without INTO OUTFILE or CONFIG");
      }
    }

    /** The parser has seen to {@code ansi_quotes}, and the others are a node's. */
    private void set(Option variable) {
      switch (variable.name()) {
        case "time_zone" -> zone = ValueText.parseZone(variable.text());
        case "strict" -> strict = Option.flag(variable.name(), variable.text());
        case "ansi_quotes" -> Option.flag(variable.name(), variable.text());
        default -> {
          String near =
              Suggestions.didYouMean(
                  variable.name(), List.of("time_zone", "strict", "ansi_quotes"));
          if (!near.isEmpty()) {
            warnings.add(
                variable.position(), "unknown variable \"" + variable.name() + "\"" + near);
          }
        }
      }
    }

    private void addView(Statement.CreateView create) {
      Catalog catalog = environment().catalog();
      View view =
          new View(
              catalog.database(create.name().databaseOr(database)).name(),
              create.name().name(),
              create.queryText());
      if (catalog.findTable(view.database(), view.name()).isEmpty()
          && (create.orReplace() || catalog.findView(view.database(), view.name()).isEmpty())) {
        warnings.addAll(compiler.check(view, environment()));
        views.add(view);
      } else if (!create.ifNotExists()) {
        throw new WindrowException(
            ErrorCode.ALREADY_EXISTS,
            create.name().position(),
            "\"" + view.name() + "\" already exists");
      }
    }

    private void addTable(Table table, Statement.CreateTable create) {
      Catalog catalog = environment().catalog();
      if (catalog.findTable(table.database().name(), table.name()).isEmpty()
          && catalog.findView(table.database().name(), table.name()).isEmpty()) {
        tables.add(
            new Table(
                tables.size(),
                table.database(),
                table.name(),
                table.columns(),
                table.indexes(),
                table.options()));
      } else if (!create.ifNotExists()) {
        throw new WindrowException(
            ErrorCode.ALREADY_EXISTS,
            create.name().position(),
            "table \"" + table.name() + "\" already exists");
      }
    }
  }
}
