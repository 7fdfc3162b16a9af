package io.windrow.ops.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.windrow.ops.client.Connection;
import io.windrow.ops.client.Target;
import io.windrow.ops.console.Console;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs SQL. A script stops at its first error; at a terminal, the shell goes on. */
@Command(name = "sql", description = "Runs a script, or an interactive shell.")
public final class SqlCommand implements Callable<Integer> {
  static final class Input {
    @Option(
        names = {"-f", "--file"},
        paramLabel = "FILE",
        description = "The script to run. Default: standard input.")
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
  private Runner.Style style = Runner.Style.TABLE;

  @Option(names = "--strict", description = "Makes warnings errors.")
  private boolean strict;

  @Override
  public Integer call() throws IOException {
    String script = input.file != null ? Console.readScript(input.file) : input.sql;
    if (script == null && Boolean.getBoolean("windrow.interactive")) {
      try (Connection connection = connect();
          Terminal terminal = TerminalBuilder.builder().system(true).encoding(UTF_8).build()) {
        new Shell(
                connection,
                style,
                terminal,
                Path.of(System.getProperty("user.home"), ".windrow_history"))
            .converse();
      }
      return 0;
    }
    String sql = script != null ? script : new String(System.in.readAllBytes(), UTF_8);
    try (Connection connection = connect()) {
      new Runner(connection, style, Console.out(), Console::note).run(sql);
    }
    return 0;
  }

  private Connection connect() {
    Connection connection = target.connect();
    if (strict) {
      connection.session().set("strict", "true");
    }
    return connection;
  }
}
