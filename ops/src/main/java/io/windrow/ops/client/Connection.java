package io.windrow.ops.client;

import static java.util.stream.Collectors.joining;

import io.windrow.compiler.parse.SqlText;
import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.compiler.syntax.Statement;
import io.windrow.runtime.Node;
import io.windrow.runtime.session.Session;
import io.windrow.runtime.statement.Result;
import java.util.List;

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
  record Remote(ApiClient api, Session session) implements Connection {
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
      Result result = api.sql(session, sql);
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
