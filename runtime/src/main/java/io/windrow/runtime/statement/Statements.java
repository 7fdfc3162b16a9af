package io.windrow.runtime.statement;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.error.WindrowException;
import io.windrow.offline.input.Inputs;
import io.windrow.runtime.access.Grants;
import io.windrow.runtime.access.Role;
import io.windrow.runtime.session.Session;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;

/** Finds the handler of a statement. A new statement needs the grammar and a line here. */
public final class Statements {
  private final Services services;
  private final Deploying deploying;
  private final Map<Class<?>, BiFunction<Statement, Call, Result>> handlers = new HashMap<>();

  public Statements(Services services) {
    this.services = services;
    Definitions definitions = new Definitions(services);
    acts(Statement.CreateDatabase.class, definitions::createDatabase);
    acts(Statement.DropDatabase.class, definitions::dropDatabase);
    acts(Statement.CreateTable.class, definitions::createTable);
    acts(Statement.CreateTableLike.class, definitions::createTableLike);
    acts(Statement.DropTable.class, definitions::dropTable);
    acts(Statement.AddColumn.class, definitions::addColumn);
    acts(Statement.CreateIndex.class, definitions::createIndex);
    acts(Statement.DropIndex.class, definitions::dropIndex);

    Views views = new Views(services);
    acts(Statement.CreateView.class, views::create);
    acts(Statement.DropView.class, views::drop);
    gives(Statement.ShowViews.class, views::all);
    gives(Statement.ShowCreateView.class, views::definition);

    JobControl jobs = new JobControl(services.jobs());
    gives(Statement.ShowJobs.class, (show, call) -> jobs.all());
    gives(Statement.ShowJob.class, (show, call) -> jobs.one(show.id()));
    gives(Statement.ShowJobLog.class, (show, call) -> jobs.log(show.id()));
    gives(Statement.StopJob.class, (stop, call) -> jobs.stop(stop.id()));

    Changes changes = new Changes(services);
    gives(Statement.Insert.class, changes::insert);
    gives(Statement.Delete.class, changes::delete);
    gives(Statement.Update.class, changes::update);
    gives(Statement.Erase.class, changes::erase);
    acts(Statement.Truncate.class, changes::truncate);
    Loading loading = new Loading(services, jobs);
    gives(Statement.Load.class, loading::load);

    Copies copies = new Copies(services, jobs, loading);
    gives(Statement.InsertQuery.class, copies::insert);
    gives(Statement.CreateTableAs.class, copies::create);

    deploying = new Deploying(services);
    gives(Statement.Deploy.class, deploying::deploy);

    gives(Statement.CallDeployment.class, deploying::call);

    Versions versions = new Versions(services);
    acts(Statement.DropDeployment.class, versions::drop);
    gives(Statement.RollBack.class, versions::rollBack);
    gives(Statement.CheckDeployment.class, versions::check);

    Administration administration = new Administration(services);
    gives(Statement.CreateToken.class, administration::createToken);
    acts(Statement.DropToken.class, administration::dropToken);
    gives(Statement.ShowTokens.class, administration::tokens);
    acts(Statement.CreateFunction.class, administration::createFunction);
    acts(Statement.DropFunction.class, administration::dropFunction);
    gives(Statement.ShowFunctions.class, administration::functions);
    acts(Statement.CreateSource.class, administration::createSource);
    acts(Statement.DropSource.class, administration::dropSource);
    gives(Statement.ShowSources.class, administration::sources);

    Backups backups = new Backups(services, jobs, deploying);
    gives(Statement.Backup.class, backups::backup);
    gives(Statement.Restore.class, backups::restore);

    Queries queries = new Queries(services, jobs, deploying);
    gives(Statement.Select.class, queries::select);
    gives(Statement.Explain.class, queries::explain);

    Listings listings = new Listings(services);
    gives(Statement.ShowDatabases.class, (show, call) -> listings.databases(call));
    gives(Statement.ShowTables.class, (show, call) -> listings.tables(call));
    gives(Statement.ShowTableStatus.class, listings::tableStatus);
    gives(
        Statement.Describe.class,
        (describe, call) ->
            views.describe(describe, call).orElseGet(() -> listings.describe(describe, call)));
    gives(Statement.DescribeFile.class, Listings::describe);
    gives(Statement.ShowCreateTable.class, listings::createTable);
    gives(Statement.ShowDeployments.class, (show, call) -> listings.deployments(call));
    gives(Statement.ShowDeployment.class, listings::deployment);
    gives(Statement.ShowVariables.class, listings::variables);
    gives(Statement.ShowComponents.class, (show, call) -> listings.components());

    acts(
        Statement.Use.class,
        (use, call) ->
            call.session()
                .use(call.environment().catalog().database(use.database().text()).name()));
    acts(Statement.SetVariable.class, this::set);
  }

  private <S extends Statement> void gives(Class<S> kind, BiFunction<S, Call, Result> handler) {
    handlers.put(kind, (statement, call) -> handler.apply(kind.cast(statement), call));
  }

  private <S extends Statement> void acts(Class<S> kind, BiConsumer<S, Call> handler) {
    gives(
        kind,
        (statement, call) -> {
          handler.accept(statement, call);
          return Result.DONE;
        });
  }

  public Result run(Session session, ParsedStatement parsed, List<Expr.Constant> parameters) {
    Catalog visible =
        session.grants().view(services.catalog(), Permissions.check(parsed.statement(), session));
    Inputs inputs = inputsOf(session, services);
    Call call =
        new Call(
            session,
            parsed.text(),
            new Environment(visible, session.database(), session.zone(), parameters).with(inputs),
            inputs);
    call.warn(parsed.warnings());
    try {
      return requireNonNull(handlers.get(parsed.statement().getClass()))
          .apply(parsed.statement(), call)
          .afterWarnings(call.environment().warnings().all());
    } catch (WindrowException e) {
      throw e.withHints(parsed.warnings());
    }
  }

  /** For the files that a statement names, which only an admin of the node may read. */
  static Inputs inputsOf(Session session, Services services) {
    return new Inputs(
        () -> {
          session.grants().require(Role.ADMIN, Grants.EVERYWHERE);
          return services.reader();
        },
        Map.of());
  }

  /** Builds the indexes that deployments of an earlier release need in this one. It blocks. */
  public void completeDeployments() {
    deploying.completeIndexes();
  }

  private void set(Statement.SetVariable set, Call call) {
    Option assignment = set.assignment();
    call.session().set(assignment.name(), assignment.text());
    if (set.global()) {
      services.globals().set(assignment.name(), assignment.text());
    }
  }
}
