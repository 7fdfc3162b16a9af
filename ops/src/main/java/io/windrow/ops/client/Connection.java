package io.windrow.ops.client;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.Node;
import io.windrow.runtime.session.Session;
import io.windrow.runtime.statement.Result;
import java.util.List;
import java.util.Set;

/** Where the shell's statements run. Either way, the shell holds the session. */
public interface Connection extends AutoCloseable {
  Session session();

  Result run(ParsedStatement statement);

  /** Cancels the statement that this thread runs. */
  void cancel(Thread running);

  @Override
  void close();

  /** A node in this process. */
  record Embedded(Node node, Session session) implements Connection {
    @Override
    public Result run(ParsedStatement statement) {
      return node.execute(session, statement, List.of());
    }

    @Override
    public void cancel(Thread running) {
      running.interrupt();
    }

    @Override
    public void close() {
      node.close();
    }
  }

  /**
   * A node at a URL. Its API keeps no sessions, so USE and SET are applied here once it has
   * accepted them.
   */
  final class Remote implements Connection {
    private final ApiClient api;
    private final Session session = new Session();
    private boolean hasDefaults;

    public Remote(ApiClient api) {
      this.api = api;
    }

    /** It starts with what SET GLOBAL has said on how to read SQL, as every other caller's does. */
    @Override
    public Session session() {
      try {
        if (!hasDefaults) {
          api.sql(session, "SHOW GLOBAL VARIABLES").rows().stream()
              .filter(
                  row ->
                      Set.of("time_zone", "strict", "ansi_quotes")
                          .contains(String.valueOf(row.get(0))))
              .forEach(row -> session.set(String.valueOf(row.get(0)), String.valueOf(row.get(1))));
          hasDefaults = true;
        }
      } catch (WindrowException e) {
        // The next statement reports what is wrong with the node.
      }
      return session;
    }

    @Override
    public Result run(ParsedStatement parsed) {
      // The padding makes the node's positions those of the script.
      String sql =
          "\n".repeat(parsed.position().line() - 1)
              + " ".repeat(parsed.position().column() - 1)
              + parsed.text();
      if (parsed.statement() instanceof Statement.ShowVariables show && !show.global()) {
        sql =
            session.variables().entrySet().stream()
                    .map(
                        set ->
                            "SET " + set.getKey() + " = " + SqlText.string(set.getValue()) + "; ")
                    .collect(joining())
                + sql;
      }
      Result result = api.sql(session(), sql);
      if (parsed.statement() instanceof Statement.Use use) {
        session.use(use.database().text());
      } else if (parsed.statement() instanceof Statement.SetVariable set) {
        session.set(set.assignment().name(), set.assignment().text());
      }
      return result;
    }

    @Override
    public void cancel(Thread running) {
      api.cancel();
    }

    @Override
    public void close() {}
  }
}
