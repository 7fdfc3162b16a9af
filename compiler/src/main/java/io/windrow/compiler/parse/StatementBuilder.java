package io.windrow.compiler.parse;

import static io.windrow.compiler.parse.Tokens.name;
import static io.windrow.compiler.parse.Tokens.objectName;
import static io.windrow.compiler.parse.Tokens.position;

import io.windrow.compiler.grammar.SqlBaseVisitor;
import io.windrow.compiler.grammar.SqlParser;
import io.windrow.compiler.syntax.Expression;
import io.windrow.compiler.syntax.From;
import io.windrow.compiler.syntax.Name;
import io.windrow.compiler.syntax.ObjectName;
import io.windrow.compiler.syntax.Option;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Query;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.error.Position;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds one statement. */
final class StatementBuilder extends SqlBaseVisitor<Statement> {
  private final QueryBuilder queries = new QueryBuilder();
  private final ExpressionBuilder expressions = queries.expressions();
  private final OptionBuilder optionLists = new OptionBuilder(expressions);

  private StatementBuilder() {}

  static ParsedStatement build(SqlParser.StatementContext context) {
    StatementBuilder builder = new StatementBuilder();
    Statement statement = builder.visit(context);
    return new ParsedStatement(
        statement,
        Tokens.text(context),
        builder.expressions.parameterCount(),
        Misreadings.in(context),
        position(context));
  }

  @Override
  public Statement visitSelectStatement(SqlParser.SelectStatementContext context) {
    Query query = queries.query(context.query());
    Statement.Outfile into =
        context.INTO() == null
            ? null
            : new Statement.Outfile(
                Literals.string(context.STRING().getSymbol()),
                optionLists.list(context.optionsClause()));
    return new Statement.Select(query, into, optionLists.list(context.optionList()));
  }

  @Override
  public Statement visitExplain(SqlParser.ExplainContext context) {
    Statement statement = visit(context.statement());
    if (!(statement instanceof Statement.Select || statement instanceof Statement.Deploy)) {
      throw Tokens.error(context.statement().getStart(), "EXPLAIN takes a SELECT or a DEPLOY");
    }
    return new Statement.Explain(statement);
  }

  @Override
  public Statement visitCreateDatabase(SqlParser.CreateDatabaseContext context) {
    return new Statement.CreateDatabase(name(context.name()), context.ifNotExists() != null);
  }

  @Override
  public Statement visitDropDatabase(SqlParser.DropDatabaseContext context) {
    return new Statement.DropDatabase(
        name(context.name()), context.ifExists() != null, context.CASCADE() != null);
  }

  @Override
  public Statement visitUse(SqlParser.UseContext context) {
    return new Statement.Use(name(context.name()));
  }

  @Override
  public Statement visitCreateTable(SqlParser.CreateTableContext context) {
    List<Statement.ColumnDefinition> columns = new ArrayList<>();
    List<Statement.IndexDefinition> indexes = new ArrayList<>();
    List<Name> primaryKey = new ArrayList<>();
    for (SqlParser.TableElementContext element : context.tableElement()) {
      if (element.columnDefinition() != null) {
        Statement.ColumnDefinition column = column(element.columnDefinition());
        columns.add(column);
        element
            .columnDefinition()
            .primaryKey()
            .forEach(words -> declareKey(words, List.of(column.name()), primaryKey));
      } else if (element.primaryKey() != null) {
        declareKey(
            element.primaryKey(),
            element.names().name().stream().map(Tokens::name).toList(),
            primaryKey);
      } else {
        Name name = element.name() == null ? null : name(element.name());
        indexes.add(
            new Statement.IndexDefinition(
                name, optionLists.list(element.optionList()), position(element)));
      }
    }
    return new Statement.CreateTable(
        objectName(context.objectName()),
        context.ifNotExists() != null,
        List.copyOf(columns),
        List.copyOf(indexes),
        List.copyOf(primaryKey),
        optionLists.list(context.optionsClause()));
  }

  private static void declareKey(
      SqlParser.PrimaryKeyContext words, List<Name> columns, List<Name> primaryKey) {
    if (!words.name().getText().equalsIgnoreCase("key")) {
      throw Tokens.error(words.name().getStart(), "expected KEY after PRIMARY");
    }
    if (!primaryKey.isEmpty()) {
      throw Tokens.error(
          words.getStart(),
          "a table has one primary key; for one of several columns, write PRIMARY KEY (a, b)");
    }
    primaryKey.addAll(columns);
  }

  private Statement.ColumnDefinition column(SqlParser.ColumnDefinitionContext context) {
    if (context.DEFAULT().size() > 1) {
      throw Tokens.error(context.DEFAULT(1).getSymbol(), "a column has one DEFAULT");
    }
    return new Statement.ColumnDefinition(
        name(context.name()),
        ExpressionBuilder.type(context.type()),
        !context.NOT().isEmpty(),
        expressions.optional(context.operand(0)));
  }

  @Override
  public Statement visitDropTable(SqlParser.DropTableContext context) {
    return new Statement.DropTable(objectName(context.objectName()), context.ifExists() != null);
  }

  @Override
  public Statement visitCreateTableAs(SqlParser.CreateTableAsContext context) {
    return new Statement.CreateTableAs(
        objectName(context.objectName()),
        context.ifNotExists() != null,
        optionLists.list(context.optionsClause()),
        queries.query(context.query()));
  }

  @Override
  public Statement visitCreateTableLike(SqlParser.CreateTableLikeContext context) {
    From.File file = optionLists.file(context.file(), null);
    List<Option> options = new ArrayList<>(file.options());
    if (context.format != null) {
      Name format = name(context.format);
      if (format.text().equalsIgnoreCase("hive")) {
        throw Tokens.error(
            context.format.getStart(), "there is no Hive catalog here; name the table's folder");
      }
      options.add(
          new Option(
              "format",
              new Expression.ColumnName(List.of(format.text()), format.position()),
              format.position()));
    }
    return new Statement.CreateTableLike(
        objectName(context.objectName()),
        context.ifNotExists() != null,
        new From.File(file.path(), OptionBuilder.distinct(options), null, file.position()));
  }

  @Override
  public Statement visitDescribeFile(SqlParser.DescribeFileContext context) {
    return new Statement.DescribeFile(optionLists.file(context.file(), null));
  }

  @Override
  public Statement visitCreateView(SqlParser.CreateViewContext context) {
    queries.query(context.query());
    if (expressions.parameterCount() > 0) {
      throw Tokens.error(context.query().getStart(), "a view cannot have parameters");
    }
    return new Statement.CreateView(
        objectName(context.objectName()),
        context.REPLACE() != null,
        context.ifNotExists() != null,
        Tokens.text(context.query()));
  }

  @Override
  public Statement visitDropView(SqlParser.DropViewContext context) {
    return new Statement.DropView(objectName(context.objectName()), context.ifExists() != null);
  }

  @Override
  public Statement visitShowViews(SqlParser.ShowViewsContext context) {
    return new Statement.ShowViews();
  }

  @Override
  public Statement visitShowCreateView(SqlParser.ShowCreateViewContext context) {
    return new Statement.ShowCreateView(objectName(context.objectName()));
  }

  @Override
  public Statement visitTruncate(SqlParser.TruncateContext context) {
    return new Statement.Truncate(objectName(context.objectName()));
  }

  @Override
  public Statement visitAddColumn(SqlParser.AddColumnContext context) {
    if (!context.columnDefinition().primaryKey().isEmpty()) {
      throw Tokens.error(
          context.columnDefinition().primaryKey(0).getStart(),
          "a primary key is declared in CREATE TABLE; create a table with it, and copy the rows with INSERT ... SELECT");
    }
    return new Statement.AddColumn(
        objectName(context.objectName()), column(context.columnDefinition()));
  }

  @Override
  public Statement visitCreateIndex(SqlParser.CreateIndexContext context) {
    Position position = position(context.expressions());
    List<Option> options = new ArrayList<>();
    options.add(
        new Option(
            "key",
            new Expression.Row(expressions.list(context.expressions()), position),
            position));
    options.addAll(optionLists.list(context.optionsClause()));
    return new Statement.CreateIndex(
        objectName(context.objectName()),
        new Statement.IndexDefinition(
            name(context.name()), OptionBuilder.distinct(options), position(context)),
        context.ifNotExists() != null);
  }

  @Override
  public Statement visitDropIndex(SqlParser.DropIndexContext context) {
    return new Statement.DropIndex(
        objectName(context.objectName()), name(context.name()), context.ifExists() != null);
  }

  @Override
  public Statement visitInsert(SqlParser.InsertContext context) {
    ObjectName table = objectName(context.objectName());
    List<Name> columns = context.name().stream().map(Tokens::name).toList();
    return context.query() != null
        ? new Statement.InsertQuery(
            table, columns, queries.query(context.query()), context.IGNORE() != null)
        : new Statement.Insert(
            table,
            columns,
            context.row().stream().map(this::row).toList(),
            context.IGNORE() != null);
  }

  private Expression.Row row(SqlParser.RowContext context) {
    return new Expression.Row(expressions.list(context.expressions()), position(context));
  }

  @Override
  public Statement visitDelete(SqlParser.DeleteContext context) {
    return new Statement.Delete(
        objectName(context.objectName()), expressions.build(context.expression()));
  }

  @Override
  public Statement visitUpdate(SqlParser.UpdateContext context) {
    return new Statement.Update(
        objectName(context.objectName()),
        context.assignment().stream()
            .map(
                set ->
                    new Statement.Assignment(name(set.name()), expressions.build(set.expression())))
            .toList(),
        expressions.optional(context.expression()));
  }

  @Override
  public Statement visitErase(SqlParser.EraseContext context) {
    return new Statement.Erase(
        objectName(context.objectName()), expressions.build(context.expression()));
  }

  @Override
  public Statement visitLoad(SqlParser.LoadContext context) {
    return new Statement.Load(
        Literals.string(context.STRING().getSymbol()),
        objectName(context.objectName()),
        optionLists.list(context.optionsClause()));
  }

  @Override
  public Statement visitDeploy(SqlParser.DeployContext context) {
    return new Statement.Deploy(
        objectName(context.objectName()),
        context.ifNotExists() != null,
        context.REPLACE() != null,
        optionLists.list(context.optionsClause()),
        queries.query(context.query()),
        Tokens.text(context.query()));
  }

  @Override
  public Statement visitDropDeployment(SqlParser.DropDeploymentContext context) {
    return new Statement.DropDeployment(
        objectName(context.objectName()), context.ifExists() != null, version(context.version()));
  }

  private static @Nullable Long version(SqlParser.@Nullable VersionContext context) {
    return context == null ? null : Long.valueOf(Literals.integer(context.getStop()));
  }

  @Override
  public Statement visitRollBack(SqlParser.RollBackContext context) {
    return new Statement.RollBack(objectName(context.objectName()), version(context.version()));
  }

  @Override
  public Statement visitCheckDeployment(SqlParser.CheckDeploymentContext context) {
    return new Statement.CheckDeployment(
        objectName(context.objectName()), version(context.version()));
  }

  @Override
  public Statement visitCreateFunction(SqlParser.CreateFunctionContext context) {
    return new Statement.CreateFunction(
        name(context.name()),
        context.AGGREGATE() != null,
        context.ifNotExists() != null,
        optionLists.list(context.optionsClause()));
  }

  @Override
  public Statement visitDropFunction(SqlParser.DropFunctionContext context) {
    return new Statement.DropFunction(name(context.name()), context.ifExists() != null);
  }

  @Override
  public Statement visitShowFunctions(SqlParser.ShowFunctionsContext context) {
    return new Statement.ShowFunctions();
  }

  @Override
  public Statement visitCreateSource(SqlParser.CreateSourceContext context) {
    return new Statement.CreateSource(
        name(context.name()),
        context.ifNotExists() != null,
        objectName(context.objectName()),
        optionLists.list(context.optionsClause()));
  }

  @Override
  public Statement visitDropSource(SqlParser.DropSourceContext context) {
    return new Statement.DropSource(name(context.name()), context.ifExists() != null);
  }

  @Override
  public Statement visitShowSources(SqlParser.ShowSourcesContext context) {
    return new Statement.ShowSources();
  }

  @Override
  public Statement visitCreateToken(SqlParser.CreateTokenContext context) {
    return new Statement.CreateToken(
        name(context.name()),
        context.grant().stream()
            .map(
                grant ->
                    new Statement.Grant(
                        name(grant.role), grant.database == null ? null : name(grant.database)))
            .toList());
  }

  @Override
  public Statement visitDropToken(SqlParser.DropTokenContext context) {
    return new Statement.DropToken(name(context.name()), context.ifExists() != null);
  }

  @Override
  public Statement visitShowTokens(SqlParser.ShowTokensContext context) {
    return new Statement.ShowTokens();
  }

  @Override
  public Statement visitBackup(SqlParser.BackupContext context) {
    return new Statement.Backup(Literals.string(context.STRING().getSymbol()));
  }

  @Override
  public Statement visitRestore(SqlParser.RestoreContext context) {
    return new Statement.Restore(Literals.string(context.STRING().getSymbol()));
  }

  @Override
  public Statement visitCallDeployment(SqlParser.CallDeploymentContext context) {
    return new Statement.CallDeployment(objectName(context.objectName()), row(context.row()));
  }

  @Override
  public Statement visitSet(SqlParser.SetContext context) {
    return new Statement.SetVariable(
        context.GLOBAL() != null, optionLists.option(context.name(), context.expression()));
  }

  @Override
  public Statement visitDescribe(SqlParser.DescribeContext context) {
    return new Statement.Describe(objectName(context.objectName()));
  }

  @Override
  public Statement visitShowDatabases(SqlParser.ShowDatabasesContext context) {
    return new Statement.ShowDatabases();
  }

  @Override
  public Statement visitShowTables(SqlParser.ShowTablesContext context) {
    return new Statement.ShowTables();
  }

  @Override
  public Statement visitShowTableStatus(SqlParser.ShowTableStatusContext context) {
    return new Statement.ShowTableStatus(
        context.STRING() == null ? null : Literals.string(context.STRING().getSymbol()));
  }

  @Override
  public Statement visitShowCreateTable(SqlParser.ShowCreateTableContext context) {
    return new Statement.ShowCreateTable(objectName(context.objectName()));
  }

  @Override
  public Statement visitShowDeployments(SqlParser.ShowDeploymentsContext context) {
    return new Statement.ShowDeployments();
  }

  @Override
  public Statement visitShowDeployment(SqlParser.ShowDeploymentContext context) {
    return new Statement.ShowDeployment(objectName(context.objectName()));
  }

  @Override
  public Statement visitShowVariables(SqlParser.ShowVariablesContext context) {
    return new Statement.ShowVariables(context.GLOBAL() != null);
  }

  @Override
  public Statement visitShowComponents(SqlParser.ShowComponentsContext context) {
    return new Statement.ShowComponents();
  }

  @Override
  public Statement visitShowJobs(SqlParser.ShowJobsContext context) {
    return new Statement.ShowJobs();
  }

  @Override
  public Statement visitShowJob(SqlParser.ShowJobContext context) {
    return new Statement.ShowJob(Literals.integer(context.getStop()));
  }

  @Override
  public Statement visitShowJobLog(SqlParser.ShowJobLogContext context) {
    return new Statement.ShowJobLog(Literals.integer(context.getStop()));
  }

  @Override
  public Statement visitStopJob(SqlParser.StopJobContext context) {
    return new Statement.StopJob(Literals.integer(context.getStop()));
  }
}
