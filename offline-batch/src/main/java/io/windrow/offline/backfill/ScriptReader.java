package io.windrow.offline.backfill;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.Iterables;
import com.google.common.collect.ListMultimap;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bind.TableBinder;
import io.windrow.compiler.bind.ValueBinder;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.catalog.View;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Position;
import io.windrow.core.error.Suggestions;
import io.windrow.core.error.Warnings;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.ValueText;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.schema.Survey;
import io.windrow.offline.input.Inputs;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Goes through a script as a node would, and keeps what a backfill needs: its definitions, its
 * query, and where its rows are.
 */
final class ScriptReader {
  /** These would change rows, or make some, in a way that a backfill of files does not follow. */
  private static final Set<Class<?>> REFUSED =
      Set.of(
          Statement.Delete.class,
          Statement.Update.class,
          Statement.Erase.class,
          Statement.InsertQuery.class,
          Statement.CreateTableAs.class,
          Statement.Restore.class);

  /** A script may fill a table in both modes. Its history is then what it gives the offline one. */
  private record Side(long table, boolean offline) {}

  private record Found(Environment environment, Query query, String text, List<View> views) {}

  private final SqlCompiler compiler;
  private final Script.Given given;
  private final Inputs inputs;
  private final ScriptCatalog catalog = new ScriptCatalog();
  private final ListMultimap<Side, Inputs.Input> loaded = ArrayListMultimap.create();

  /** The options with which the files of a table without CREATE TABLE read as its columns. */
  private final Map<Long, FileOptions> inferred = new HashMap<>();

  private final Map<String, Found> deployments = new LinkedHashMap<>();
  private final Warnings warnings = new Warnings();
  private final Set<String> undeclared;
  private String database = Script.DEFAULT_DATABASE;
  private ZoneId zone;
  private boolean strict;
  private boolean offline;
  private boolean hasFixedLayouts;

  ScriptReader(SqlCompiler compiler, ZoneId zone, Script.Given given) {
    this.compiler = compiler;
    this.zone = zone;
    this.given = given;
    inputs = Inputs.anywhere(given.workers(), given.options());
    undeclared = new LinkedHashSet<>(given.tables().keySet());
    catalog.addDatabase(database);
  }

  Script read(List<ParsedStatement> statements) {
    for (ParsedStatement parsed : statements) {
      ObjectName created =
          parsed.statement() instanceof Statement.CreateTable create
              ? create.name()
              : parsed.statement() instanceof Statement.CreateTableLike like ? like.name() : null;
      undeclared.removeIf(name -> created != null && means(name, created));
    }
    for (ParsedStatement parsed : statements) {
      warnings.addAll(parsed.warnings());
      if (REFUSED.contains(parsed.statement().getClass())) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            parsed.position(),
            "a backfill reads files as they are, and does not run DELETE, UPDATE, ERASE, RESTORE or a statement that stores a query's rows; use a view");
      }
      define(parsed.statement());
      fill(parsed.statement());
    }
    inferGiven();
    Found found =
        deployments.isEmpty() && given.deployment() == null ? lastQuery(statements) : deployment();
    Environment environment = found == null ? environment() : found.environment();
    Script script =
        new Script(
            environment,
            found == null ? null : found.query(),
            found == null ? "" : found.text(),
            found == null ? catalog.views() : found.views(),
            inputs,
            warnings.all(),
            strict);
    addInputs(script);
    return script;
  }

  private Environment environment() {
    return new Environment(catalog.current(), database, zone).with(inputs);
  }

  private <T> T bind(Function<Environment, T> binder) {
    Environment environment = environment();
    T bound = binder.apply(environment);
    warnings.addAll(environment.warnings().all());
    return bound;
  }

  private Table table(ObjectName name) {
    inferGiven();
    return name.table(catalog.current(), database);
  }

  private void define(Statement statement) {
    if (statement instanceof Statement.CreateTable create
        && catalog.isFree(create.name(), database, create.ifNotExists())) {
      catalog.add(this.<Table>bind(environment -> new TableBinder(environment).table(create)));
    } else if (statement instanceof Statement.CreateTableLike like
        && catalog.isFree(like.name(), database, like.ifNotExists())) {
      addLike(like);
    } else if (statement instanceof Statement.CreateView create) {
      addView(create);
    } else if (statement instanceof Statement.AddColumn add) {
      addColumn(add);
    } else if (statement instanceof Statement.CreateIndex create) {
      addIndex(create);
    } else if (statement instanceof Statement.CreateDatabase create) {
      catalog.addDatabase(create.name().text());
    } else if (statement instanceof Statement.CreateFunction create) {
      catalog.add(compiler.function(create));
    } else if (statement instanceof Statement.DropTable drop) {
      catalog.drop(drop.name().databaseOr(database), drop.name().name());
    } else if (statement instanceof Statement.DropView drop) {
      catalog.drop(drop.name().databaseOr(database), drop.name().name());
    } else if (statement instanceof Statement.DropDatabase drop) {
      catalog.drop(drop.name().text(), null);
    } else if (statement instanceof Statement.Use use) {
      catalog.addDatabase(use.database().text()); // on the node it may be there already
      database = use.database().text();
    } else if (statement instanceof Statement.SetVariable set) {
      set(set.assignment());
    } else if (statement instanceof Statement.Deploy deploy) {
      inferGiven();
      hasFixedLayouts = true;
      String own = deploy.name().databaseOr(database);
      Found found =
          new Found(
              new Environment(catalog.current(), own, zone).with(inputs),
              deploy.query(),
              deploy.queryText(),
              catalog.views());
      deployments.merge(
          deploy.name().name(), found, (old, next) -> deploy.ifNotExists() ? old : next);
    }
  }

  /** The parser has seen to {@code ansi_quotes}, and the others are a node's. */
  private void set(Option variable) {
    switch (variable.name()) {
      case "time_zone" -> zone = ValueText.parseZone(variable.text());
      case "strict" -> strict = Option.flag(variable.name(), variable.text());
      case "ansi_quotes" -> Option.flag(variable.name(), variable.text());
      case "execute_mode" -> offline = variable.text().equalsIgnoreCase("offline");
      default -> {
        String near =
            Suggestions.didYouMean(variable.name(), List.of("time_zone", "strict", "ansi_quotes"));
        if (!near.isEmpty()) {
          warnings.add(variable.position(), "unknown variable \"" + variable.name() + "\"" + near);
        }
      }
    }
  }

  /**
   * The script's own file gives the columns that the node has. Where that is not at hand, the
   * command's files do.
   */
  private void addLike(Statement.CreateTableLike like) {
    try {
      catalog.add(this.<Table>bind(environment -> new TableBinder(environment).table(like)));
    } catch (WindrowException e) {
      List<String> names =
          given.tables().keySet().stream().filter(name -> means(name, like.name())).toList();
      if (e.code() != ErrorCode.NOT_FOUND || names.isEmpty()) {
        throw e;
      }
      undeclared.addAll(names);
      inferGiven();
    }
  }

  private static boolean means(String given, ObjectName table) {
    return given.substring(given.indexOf('.') + 1).equalsIgnoreCase(table.name());
  }

  private void addView(Statement.CreateView create) {
    inferGiven();
    Catalog known = catalog.current();
    View view =
        new View(
            known.database(create.name().databaseOr(database)).name(),
            create.name().name(),
            create.queryText());
    if ((create.orReplace() && known.findView(view.database(), view.name()).isPresent())
        || catalog.isFree(create.name(), database, create.ifNotExists())) {
      warnings.addAll(compiler.check(view, environment()));
      catalog.add(view);
    }
  }

  private void addColumn(Statement.AddColumn add) {
    if (hasFixedLayouts) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          add.table().position(),
          "for a backfill, ALTER TABLE has to come before INSERT and DEPLOY");
    }
    Table table = table(add.table());
    TableColumn column =
        bind(environment -> new TableBinder(environment).addedColumn(table, add.column()));
    catalog.replace(
        table.withColumns(Stream.concat(table.columns().stream(), Stream.of(column)).toList()));
  }

  private void addIndex(Statement.CreateIndex create) {
    Table table = table(create.table());
    String name = requireNonNull(create.index().name()).text();
    if (!create.ifNotExists()
        || table.indexes().stream().noneMatch(index -> index.name().equals(name))) {
      Index index = bind(environment -> new TableBinder(environment).index(table, create.index()));
      catalog.replace(
          table.withIndexes(
              Stream.concat(table.indexes().stream(), Stream.of(index.asReady())).toList()));
    }
  }

  private void fill(Statement statement) {
    if (statement instanceof Statement.Load load) {
      FileOptions options = inputs.options(Option.texts(load.options()), zone);
      List<Inputs.Input> rows = loaded.get(new Side(table(load.table()).id(), offline));
      if (options.mode(FileOptions.Mode.APPEND) == FileOptions.Mode.OVERWRITE) {
        rows.clear();
      }
      rows.add(new Inputs.Files(load.path(), options));
    } else if (statement instanceof Statement.Insert insert) {
      Table table = table(insert.table());
      hasFixedLayouts = true;
      loaded.put(
          new Side(table.id(), offline),
          new Inputs.Rows(
              bind(
                  environment ->
                      new ValueBinder(environment).rows(table, insert.columns(), insert.rows())),
              insert.ifAbsent()));
    } else if (statement instanceof Statement.Truncate truncate) {
      loaded.removeAll(new Side(table(truncate.table()).id(), offline));
    }
  }

  /**
   * Makes the tables that only the command names, in the database that is in use when the script
   * first needs a table.
   */
  private void inferGiven() {
    for (String name : undeclared) {
      int dot = name.indexOf('.');
      ObjectName object =
          new ObjectName(
              dot < 0 ? database : name.substring(0, dot),
              name.substring(dot + 1),
              new Position(1, 1));
      catalog.addDatabase(object.databaseOr(null));
      Survey.Schema schema =
          inputs.infer(
              requireNonNull(given.tables().get(name)), inputs.options(Map.of(), zone), warnings);
      if (!catalog.isFree(object, database, true)) {
        throw new WindrowException(
            ErrorCode.ALREADY_EXISTS,
            "\"" + name + "\" is given a file, and is a view of the script");
      }
      inferred.put(
          catalog
              .add(new TableBinder(environment()).table(object, schema.columns(), List.of()))
              .id(),
          schema.options());
    }
    undeclared.clear();
  }

  private @Nullable Found lastQuery(List<ParsedStatement> statements) {
    if (statements.isEmpty()
        || !(statements.get(statements.size() - 1).statement()
            instanceof Statement.Select select)) {
      return null;
    }
    ParsedStatement last = statements.get(statements.size() - 1);
    if (select.into() != null
        || !select.config().isEmpty()
        || statements.stream()
                .filter(parsed -> parsed.statement() instanceof Statement.Select)
                .count()
            > 1) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          last.position(),
          "a script without DEPLOY ends with its one SELECT, without INTO OUTFILE or CONFIG");
    }
    return new Found(environment(), select.query(), last.text(), catalog.views());
  }

  private Found deployment() {
    Found found =
        given.deployment() != null
            ? deployments.get(given.deployment())
            : deployments.size() == 1 ? Iterables.getOnlyElement(deployments.values()) : null;
    if (found == null) {
      throw new WindrowException(
          ErrorCode.NOT_FOUND,
          deployments.isEmpty()
              ? "the script deploys nothing"
              : "the script deploys "
                  + String.join(", ", deployments.keySet())
                  + "; name one of them with --deployment");
    }
    return found;
  }

  private void addInputs(Script script) {
    given
        .tables()
        .forEach(
            (name, locations) -> {
              Table table = script.table(name);
              FileOptions options =
                  inferred.getOrDefault(
                      table.id(), inputs.options(Map.of(), script.environment().zone()));
              locations.forEach(
                  location ->
                      inputs.add(
                          table,
                          new Inputs.Files(location, asLoaded(table, location).orElse(options))));
            });
    for (Table table : script.environment().catalog().tables()) {
      if (!inputs.has(table)) {
        history(table).forEach(input -> inputs.add(table, input));
      }
    }
  }

  private List<Inputs.Input> history(Table table) {
    return loaded.get(new Side(table.id(), loaded.containsKey(new Side(table.id(), true))));
  }

  /** The script's options for a file hold also when the command names it. */
  private Optional<FileOptions> asLoaded(Table table, String location) {
    return history(table).stream()
        .flatMap(
            input ->
                input instanceof Inputs.Files files
                        && files.location().equals(location)
                        && !inferred.containsKey(table.id())
                    ? Stream.of(files.options())
                    : Stream.empty())
        .findFirst();
  }
}
