package io.windrow.runtime.statement;

import io.windrow.compiler.syntax.ObjectName;
import io.windrow.compiler.syntax.Statement;
import io.windrow.runtime.access.Grants;
import io.windrow.runtime.access.Role;
import io.windrow.runtime.session.Session;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * The role that each statement needs, and where. A statement that is not listed needs admin
 * everywhere.
 */
final class Permissions {
  /**
   * These show only what the caller may see, or touch only the session. Whatever names a file is
   * checked when it does.
   */
  private static final Set<Class<?>> OPEN =
      Set.of(
          Statement.Use.class,
          Statement.DescribeFile.class,
          Statement.ShowDatabases.class,
          Statement.ShowTables.class,
          Statement.ShowViews.class,
          Statement.ShowTableStatus.class,
          Statement.ShowDeployments.class,
          Statement.ShowVariables.class,
          Statement.ShowFunctions.class,
          Statement.ShowComponents.class);

  private record Need(Role role, Function<Statement, ObjectName> object) {}

  private static final Map<Class<?>, Need> NEEDS =
      Map.ofEntries(
          need(Role.SERVE, Statement.CallDeployment.class, Statement.CallDeployment::deployment),
          need(Role.SERVE, Statement.ShowDeployment.class, Statement.ShowDeployment::name),
          need(Role.SERVE, Statement.Describe.class, Statement.Describe::table),
          need(Role.SERVE, Statement.ShowCreateTable.class, Statement.ShowCreateTable::table),
          need(Role.WRITE, Statement.Insert.class, Statement.Insert::table),
          need(Role.WRITE, Statement.InsertQuery.class, Statement.InsertQuery::table),
          need(Role.SERVE, Statement.ShowCreateView.class, Statement.ShowCreateView::name),
          need(Role.ADMIN, Statement.CreateView.class, Statement.CreateView::name),
          need(Role.ADMIN, Statement.DropView.class, Statement.DropView::name),
          need(Role.ADMIN, Statement.CreateTableAs.class, Statement.CreateTableAs::name),
          need(Role.WRITE, Statement.Delete.class, Statement.Delete::table),
          need(Role.WRITE, Statement.Update.class, Statement.Update::table),
          need(Role.ADMIN, Statement.Erase.class, Statement.Erase::table),
          need(Role.ADMIN, Statement.Truncate.class, Statement.Truncate::table),
          need(Role.ADMIN, Statement.CreateTable.class, Statement.CreateTable::name),
          need(Role.ADMIN, Statement.CreateTableLike.class, Statement.CreateTableLike::name),
          need(Role.ADMIN, Statement.DropTable.class, Statement.DropTable::name),
          need(Role.ADMIN, Statement.AddColumn.class, Statement.AddColumn::table),
          need(Role.ADMIN, Statement.CreateIndex.class, Statement.CreateIndex::table),
          need(Role.ADMIN, Statement.DropIndex.class, Statement.DropIndex::table),
          need(Role.ADMIN, Statement.Deploy.class, Statement.Deploy::name),
          need(Role.ADMIN, Statement.DropDeployment.class, Statement.DropDeployment::name),
          need(Role.ADMIN, Statement.RollBack.class, Statement.RollBack::name),
          need(Role.ADMIN, Statement.CheckDeployment.class, Statement.CheckDeployment::name));

  private Permissions() {}

  private static <S extends Statement> Map.Entry<Class<?>, Need> need(
      Role role, Class<S> kind, Function<S, ObjectName> object) {
    return Map.entry(kind, new Need(role, statement -> object.apply(kind.cast(statement))));
  }

  /**
   * Throws if the session may not run the statement. Otherwise it gives the role in which the
   * statement sees the catalog.
   */
  static Role check(Statement statement, Session session) {
    Grants grants = session.grants();
    Need need = NEEDS.get(statement.getClass());
    if (need != null) {
      grants.require(need.role(), need.object().apply(statement).databaseOr(session.database()));
      return need.role();
    }
    if (statement instanceof Statement.Explain explain) {
      return check(explain.statement(), session);
    }
    if (statement instanceof Statement.Select select && select.into() == null) {
      return Role.WRITE;
    }
    if (OPEN.contains(statement.getClass())
        || (statement instanceof Statement.SetVariable set && !set.global())) {
      return Role.SERVE;
    }
    grants.require(
        Role.ADMIN,
        statement instanceof Statement.CreateDatabase create
            ? create.name().text()
            : statement instanceof Statement.DropDatabase drop
                ? drop.name().text()
                : Grants.EVERYWHERE);
    return Role.ADMIN;
  }
}
