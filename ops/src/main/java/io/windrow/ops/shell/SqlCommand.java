package io.windrow.ops.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.parse.Parser;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.error.WindrowException;
import io.windrow.offline.file.FileOptions;
import io.windrow.offline.file.FileRoots;
import io.windrow.offline.file.FileWriter;
import io.windrow.offline.task.Workers;
import io.windrow.ops.client.ApiClient;
import io.windrow.ops.command.NodeSettings;
import io.windrow.ops.console.Console;
import io.windrow.ops.console.ProgressLine;
import io.windrow.ops.console.TextTable;
import io.windrow.runtime.Node;
import io.windrow.runtime.session.Session;
import io.windrow.runtime.statement.Result;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs SQL. A script stops at its first error; at a terminal, the shell goes on. */
@Command(name = "sql", description = "Runs a script, or reads statements from standard input.")
public final class SqlCommand implements Callable<Integer> {
  enum Style {
    TABLE,
    CSV,
    JSON
  }

  static final class Target {
    @Option(
        names = "--url",
        paramLabel = "U",
        description = "A running node. Default: http://127.0.0.1:9080.")
    private String url = "http://127.0.0.1:9080";

    @Option(
        names = "--data-dir",
        paramLabel = "D",
        description = "Runs a node of its own on this folder.")
    private @Nullable Path dataDir;
  }

  static final class Input {
    @Option(
        names = {"-f", "--file"},
        paramLabel = "FILE",
        description = "The script to run.")
    private @Nullable Path file;

    @Option(
        names = {"-e", "--execute"},
        paramLabel = "SQL",
        description = "The statements to run.")
    private @Nullable String sql;
  }

  @ArgGroup private Target target = new Target();
  @ArgGroup private Input input = new Input();

  @Option(
      names = "--format",
      paramLabel = "table|csv|json",
      description = "How results are printed; json is one object per line. Default: table.")
  private Style style = Style.TABLE;

  private final SqlCompiler compiler = new SqlCompiler();

  @Override
  public Integer call() throws IOException {
    String script = input.file != null ? Console.readScript(input.file) : input.sql;
    boolean interactive = script == null && Boolean.getBoolean("windrow.interactive");
    List<ParsedStatement> statements =
        interactive
            ? List.of()
            : compiler.parse(script != null ? script : new String(System.in.readAllBytes(), UTF_8));
    try (Connection connection = connect()) {
      statements.forEach(statement -> run(connection, statement));
      if (interactive) {
        converse(connection);
      }
    }
    return 0;
  }

  private Connection connect() {
    if (target.dataDir == null) {
      return new Connection.Remote(new ApiClient(target.url), new Session());
    }
    // Whoever runs the command can reach every file anyway.
    Path here = Path.of("").toAbsolutePath();
    Node node =
        Node.start(NodeSettings.of(target.dataDir, List.of(here, requireNonNull(here.getRoot()))));
    return new Connection.Embedded(node, node.newSession());
  }

  private void converse(Connection connection) throws IOException {
    Console.print("End each statement with a semicolon. Leave with quit or Ctrl-D.\n");
    BufferedReader terminal = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    StringBuilder typed = new StringBuilder();
    while (true) {
      Console.print(
          typed.isEmpty()
              ? Objects.requireNonNullElse(connection.session().database(), "windrow") + "> "
              : "    -> ");
      String line = terminal.readLine();
      if (line == null || (typed.isEmpty() && line.strip().matches("(?i)(quit|exit);?"))) {
        return;
      }
      typed.append(typed.isEmpty() && line.isBlank() ? "" : line + "\n");
      if (Parser.endsStatement(typed.toString())) {
        try {
          compiler.parse(typed.toString()).forEach(statement -> run(connection, statement));
        } catch (WindrowException e) {
          Console.report(e);
        }
        typed.setLength(0);
      }
    }
  }

  private void run(Connection connection, ParsedStatement statement) {
    boolean isJob =
        statement.statement() instanceof Statement.Load
            || (statement.statement() instanceof Statement.Select select && select.into() != null);
    Result result = isJob ? runJob(connection, statement) : connection.run(statement);
    // A job that has finished says what it did in a note, and its row would only clutter a script's
    // output.
    if (!result.columns().isEmpty() && !(isJob && connection.session().waitsForJobs())) {
      print(result, connection.session().zone());
    }
    result.notes().forEach(Console::note);
  }

  private Result runJob(Connection connection, ParsedStatement statement) {
    JobWatch watch = new JobWatch(connection, compiler.parse("SHOW JOBS").get(0), statement.text());
    try (ProgressLine line = new ProgressLine(watch::share, watch::rows)) {
      return connection.run(statement);
    }
  }

  private void print(Result result, ZoneId zone) {
    if (style == Style.TABLE) {
      List<List<@Nullable Object>> rows = result.rows();
      Console.print(
          TextTable.of(result.columns(), rows, zone)
              + "("
              + rows.size()
              + (rows.size() == 1 ? " row)\n" : " rows)\n"));
    } else {
      FileOptions options = FileOptions.forWriting(Map.of("format", style.name()), zone);
      new FileWriter(FileRoots.anywhere(), Workers.INLINE)
          .write(Console.out(), result.columns(), options, result.pages()::forEach);
    }
  }
}
