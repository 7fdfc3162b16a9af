package io.windrow.compiler.syntax;

import io.windrow.core.error.Position;
import io.windrow.core.type.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement as it is written. */
public sealed interface Statement {
  /** A query, with its INTO OUTFILE and CONFIG clauses. */
  record Select(Query query, @Nullable Outfile into, List<Option> config) implements Querying {}

  /** A statement that runs a query over whole tables. */
  sealed interface Querying extends Statement {
    Query query();
  }

  record Outfile(String path, List<Option> options) {}

  /** Explains a {@link Select} or a {@link Deploy}. */
  record Explain(Statement statement) implements Statement {}

  record CreateDatabase(Name name, boolean ifNotExists) implements Statement {}

  record DropDatabase(Name name, boolean ifExists, boolean cascade) implements Statement {}

  record Use(Name database) implements Statement {}

  record CreateTable(
      ObjectName name,
      boolean ifNotExists,
      List<ColumnDefinition> columns,
      List<IndexDefinition> indexes,
      List<Name> primaryKey,
      List<Option> options)
      implements Statement {}

  record ColumnDefinition(
      Name name, Type type, boolean notNull, @Nullable Expression defaultValue) {}

  /** An index. Its options are {@code key}, {@code ts}, {@code ttl} and {@code ttl_type}. */
  record IndexDefinition(@Nullable Name name, List<Option> options, Position position) {}

  record DropTable(ObjectName name, boolean ifExists) implements Statement {}

  record CreateTableAs(ObjectName name, boolean ifNotExists, List<Option> options, Query query)
      implements Querying {}

  /** The file's options may include those of the table. */
  record CreateTableLike(ObjectName name, boolean ifNotExists, From.File file)
      implements Statement {}

  record CreateView(ObjectName name, boolean orReplace, boolean ifNotExists, String queryText)
      implements Statement {}

  record DropView(ObjectName name, boolean ifExists) implements Statement {}

  record ShowViews() implements Statement {}

  record ShowCreateView(ObjectName name) implements Statement {}

  record Truncate(ObjectName table) implements Statement {}

  record AddColumn(ObjectName table, ColumnDefinition column) implements Statement {}

  record CreateIndex(ObjectName table, IndexDefinition index, boolean ifNotExists)
      implements Statement {}

  record DropIndex(ObjectName table, Name index, boolean ifExists) implements Statement {}

  /** With no columns, each row has a value for every column of the table. */
  record Insert(ObjectName table, List<Name> columns, List<Expression.Row> rows, boolean ifAbsent)
      implements Statement {}

  record InsertQuery(ObjectName table, List<Name> columns, Query query, boolean ifAbsent)
      implements Querying {}

  record Delete(ObjectName table, Expression condition) implements Statement {}

  /** Without a condition, it changes every row. */
  record Update(ObjectName table, List<Assignment> assignments, @Nullable Expression condition)
      implements Statement {}

  record Assignment(Name column, Expression value) {}

  /** Removes rows from all that a node keeps of a table. */
  record Erase(ObjectName table, Expression condition) implements Statement {}

  record Load(String path, ObjectName table, List<Option> options) implements Statement {}

  record Deploy(
      ObjectName name,
      boolean ifNotExists,
      boolean orReplace,
      List<Option> options,
      Query query,
      String queryText)
      implements Statement {}

  /** Without a version, it drops all. */
  record DropDeployment(ObjectName name, boolean ifExists, @Nullable Long version)
      implements Statement {}

  record RollBack(ObjectName name, @Nullable Long version) implements Statement {}

  record CheckDeployment(ObjectName name, @Nullable Long version) implements Statement {}

  record CreateFunction(Name name, boolean aggregate, boolean ifNotExists, List<Option> options)
      implements Statement {}

  record DropFunction(Name name, boolean ifExists) implements Statement {}

  record ShowFunctions() implements Statement {}

  record CreateSource(Name name, boolean ifNotExists, ObjectName table, List<Option> options)
      implements Statement {}

  record DropSource(Name name, boolean ifExists) implements Statement {}

  record ShowSources() implements Statement {}

  record CreateToken(Name name, List<Grant> grants) implements Statement {}

  /** Without a database, the role holds everywhere. */
  record Grant(Name role, @Nullable Name database) {}

  record DropToken(Name name, boolean ifExists) implements Statement {}

  record ShowTokens() implements Statement {}

  record Backup(String path) implements Statement {}

  record Restore(String path) implements Statement {}

  record CallDeployment(ObjectName deployment, Expression.Row row) implements Statement {}

  record SetVariable(boolean global, Option assignment) implements Statement {}

  record Describe(ObjectName table) implements Statement {}

  record DescribeFile(From.File file) implements Statement {}

  record ShowDatabases() implements Statement {}

  record ShowTables() implements Statement {}

  /** The pattern, as in LIKE, selects databases. */
  record ShowTableStatus(@Nullable String pattern) implements Statement {}

  record ShowCreateTable(ObjectName table) implements Statement {}

  record ShowDeployments() implements Statement {}

  record ShowDeployment(ObjectName name) implements Statement {}

  record ShowVariables(boolean global) implements Statement {}

  record ShowComponents() implements Statement {}

  record ShowJobs() implements Statement {}

  record ShowJob(long id) implements Statement {}

  record ShowJobLog(long id) implements Statement {}

  record StopJob(long id) implements Statement {}
}
