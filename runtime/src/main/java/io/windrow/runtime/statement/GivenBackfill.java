package io.windrow.runtime.statement;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.period.Period;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.ColumnRange;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Deployment;
import io.windrow.core.catalog.RowVersions;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Warnings;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.core.timeline.KeptChange;
import io.windrow.core.type.Column;
import io.windrow.execution.plan.BatchPlan;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.task.Progress;
import io.windrow.offline.input.Inputs;
import io.windrow.offline.input.UnitCheck;
import io.windrow.offline.replay.Helpers;
import io.windrow.offline.replay.Replay;
import io.windrow.offline.replay.TableReader;
import io.windrow.offline.spill.Scratch;
import io.windrow.runtime.access.Grants;
import io.windrow.runtime.access.Role;
import io.windrow.runtime.memory.WorkingRoom;
import io.windrow.runtime.session.Session;
import io.windrow.runtime.upload.BlockColumn;
import io.windrow.runtime.upload.Given;
import io.windrow.runtime.upload.Spool;
import java.io.InputStream;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A backfill over rows that its caller gives, of which nothing is stored. It runs on this node
 * alone, since no other has the rows. For one thread, whose interrupt cancels it.
 */
public final class GivenBackfill {
  /** Takes the result as it is computed. */
  public interface Receiver {
    /** Work begins whose time grows with the rows. It may be called again. */
    void working(Progress progress);

    /**
     * The rows are about to come.
     *
     * @param zone the one in which times without a zone were read
     * @param follows the given table whose rows the result has in their order, if it has as many
     */
    void columns(List<Column> columns, ZoneId zone, @Nullable String follows);

    void rows(Page page);
  }

  private final Services services;
  private final Session session;
  private final BackfillOrder order;
  private final boolean isDeployed;
  private final Query query;
  private final Environment environment;
  private final FileOptions options;
  private final @Nullable Period period;
  private final Progress progress = new Progress();
  private final Warnings warnings = new Warnings();

  /** The files that the query names itself. */
  private final Inputs named;

  /** It checks all that can be checked before the upload arrives. */
  public GivenBackfill(Services services, Session session, BackfillOrder order) {
    this.services = services;
    this.session = session;
    this.order = order;
    Grants grants = session.grants();
    String database = requireNonNull(session.database());
    grants.require(Role.WRITE, database);
    if (order.tables().values().stream().anyMatch(Given.Location.class::isInstance)) {
      grants.require(Role.ADMIN, Grants.EVERYWHERE);
    }
    progress.setStrict(session.strict());
    named = Statements.inputsOf(session, services);
    Catalog catalog = services.catalog();
    if (order.subject() instanceof BackfillOrder.Deployed deployed) {
      Deployment current = catalog.deployment(database, deployed.name());
      Deployment deployment =
          deployed.version() == null ? current : catalog.version(current, deployed.version());
      isDeployed = true;
      query = services.compiler().statementOf(deployment).query();
      environment = SqlCompiler.environmentOf(deployment, catalog);
      environment
          .catalog()
          .tables()
          .forEach(table -> grants.require(Role.WRITE, table.database().name()));
    } else {
      BackfillOrder.Written written = (BackfillOrder.Written) order.subject();
      isDeployed = false;
      query = parse(written);
      environment =
          new Environment(
                  grants.view(catalog, Role.WRITE), database, session.zone(), written.parameters())
              .with(named);
    }
    options =
        FileOptions.forReading(
            order.options(), order.namesZone() ? session.zone() : environment.zone());
    if (options.rejects().isPresent()) {
      throw new WindrowException(
          ErrorCode.UNSUPPORTED,
          "this backfill stores nothing on the node, so it has no option rejects");
    }
    period = order.period(options.zone());
  }

  private Query parse(BackfillOrder.Written written) {
    List<ParsedStatement> script = services.compiler().parse(written.sql(), session.ansiQuotes());
    if (script.size() != 1
        || !(script.get(0).statement() instanceof Statement.Select select)
        || select.into() != null
        || !select.config().isEmpty()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "a backfill takes a deployment or one SELECT, without INTO OUTFILE or CONFIG");
    }
    if (script.get(0).parameterCount() != written.parameters().size()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "the SQL has "
              + script.get(0).parameterCount()
              + " ? parameters, and "
              + written.parameters().size()
              + " values were given");
    }
    warnings.addAll(script.get(0).warnings());
    return select.query();
  }

  /** Takes the upload, computes, and gives the warnings. The upload is gone when it ends. */
  public List<String> run(InputStream upload, Receiver receiver) {
    try (Spool spool = services.uploads().receive(List.copyOf(order.tables().values()), upload)) {
      try {
        GivenTables given = new GivenTables(services, session.grants(), spool, options, progress);
        replay(plan(given, receiver), given, receiver);
        checkWarnings();
        return warnings.all().stream().map(spool::asSent).toList();
      } catch (WindrowException e) {
        throw new WindrowException(e.code(), spool.asSent(e.getMessage()), e);
      }
    }
  }

  private SqlCompiler.PeriodPlan plan(GivenTables given, Receiver receiver) {
    Environment all =
        new Environment(
                define(given, receiver),
                environment.database(),
                environment.zone(),
                environment.parameters())
            .with(environment.files());
    SqlCompiler.PeriodPlan planned;
    try {
      planned = services.compiler().backfill(query, all, period);
    } catch (WindrowException e) {
      // The compiler names the flag of the command line.
      throw new WindrowException(
              e.code(), String.valueOf(e.getMessage()).replace("with --time", "with \"time\""), e)
          .withHints(warnings.all());
    }
    given.requireAllIn(planned.plan().tables());
    for (Table table : planned.plan().tables()) {
      if (given.nameOf(table).isEmpty()
          && !named.has(table)
          && !table.keepsHistory()
          && !services.offline().hasRows(table)) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            "the query reads table \""
                + table.name()
                + "\", which is not given and has no offline rows; give its rows, or an empty table if it has none");
      }
    }
    warnings.addAll(planned.plan().allWarnings());
    checkWarnings();
    return planned;
  }

  /** The catalog with the given tables that it lacks. */
  private Catalog define(GivenTables given, Receiver receiver) {
    Catalog catalog = environment.catalog();
    String own = requireNonNull(environment.database());
    int number = 0;
    for (Map.Entry<String, Given> entry : order.tables().entrySet()) {
      String name = entry.getKey();
      Given rows = entry.getValue();
      ObjectName object = GivenTables.nameOf(name, catalog, own);
      String database = object.databaseOr(null);
      Optional<Table> declared = catalog.findTable(database, object.name());
      if (declared.isPresent()) {
        given.add(name, number, rows, declared.get());
      } else if (isDeployed) {
        throw GivenTables.notRead(name, catalog.tables());
      } else if (catalog.findView(database, object.name()).isPresent()) {
        throw new WindrowException(
            ErrorCode.INVALID_STATEMENT,
            "\"" + name + "\" is a view; give the tables that it reads");
      } else {
        if (!database.equals(own)) {
          Database unused = catalog.database(database);
        }
        if (!(rows instanceof Given.Blocks)) {
          receiver.working(progress);
        }
        catalog = given.addInferred(name, number, rows, object, catalog);
      }
      checkZone(name, rows);
      number++;
    }
    return catalog;
  }

  /** An insert of the same rows would read them in the session's zone. */
  private void checkZone(String name, Given rows) {
    if (!options.zone().equals(session.zone())
        && rows instanceof Given.Blocks blocks
        && blocks.columns().stream()
            .anyMatch(column -> column.encoding() == BlockColumn.Encoding.LOCAL)) {
      warnings.add(
          "the times of table \""
              + name
              + "\" were read in the deployment's time zone, "
              + options.zone()
              + ", and an insert would read them in another; set \"time_zone\", or send times with a zone");
    }
  }

  private void checkWarnings() {
    warnings.addAll(progress.warnings());
    if (session.strict()) {
      Warnings.refuse(warnings.all());
    }
  }

  private void replay(SqlCompiler.PeriodPlan planned, GivenTables given, Receiver receiver) {
    BatchPlan plan = planned.plan();
    receiver.working(progress);
    receiver.columns(
        plan.columns(), options.zone(), RowOrigin.of(plan).flatMap(given::nameOf).orElse(null));
    try (Scratch scratch = services.scratch().get();
        WorkingRoom room = services.queryRoom()) {
      BiConsumer<Table, Consumer<KeptChange>> history = services.history(room);
      Replay.run(
          plan,
          TableReader.of(
              (scan, space, rows) -> {
                Table table = scan.table();
                ColumnRange range = planned.ranges().get(table.id());
                Consumer<Page> pages = room.reading(UnitCheck.of(plan, table, progress, rows));
                if (given.nameOf(table).isPresent()) {
                  given.read(table, range, pages);
                } else if (named.has(table)) {
                  named.read(table, range, progress, pages);
                } else {
                  readOffline(table, pages);
                }
              },
              (table, changes) -> {
                if (given.nameOf(table).isEmpty()) {
                  history.accept(table, changes);
                }
              }),
          services.workers(),
          scratch,
          Replay.Skew.RESOLVE,
          Helpers.NONE,
          receiver::rows);
    }
  }

  /** Stored rows may have columns that were added after a deployment pinned the table. */
  private void readOffline(Table pinned, Consumer<Page> pages) {
    Table latest = services.catalog().table(pinned.id());
    RowVersions versions = new RowVersions(pinned.layout(), () -> latest);
    services.offline().read(latest, progress, page -> pages.accept(versions.convert(page)));
  }
}
