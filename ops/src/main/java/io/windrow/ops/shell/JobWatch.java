package io.windrow.ops.shell;

import static java.util.Objects.requireNonNull;

import io.windrow.compiler.syntax.ParsedStatement;
import io.windrow.core.error.WindrowException;
import io.windrow.core.type.Column;
import io.windrow.ops.client.Connection;
import io.windrow.runtime.statement.Result;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Asks the node how far the job of a running statement has come. For one thread. */
final class JobWatch {
  private final Connection connection;
  private final ParsedStatement showJobs;
  private final String statement;
  private long rows;

  JobWatch(Connection connection, ParsedStatement showJobs, String statement) {
    this.connection = connection;
    this.showJobs = showJobs;
    this.statement = statement;
  }

  double share() {
    try {
      Result jobs = connection.run(showJobs);
      List<String> names = jobs.columns().stream().map(Column::name).toList();
      for (List<@Nullable Object> job : jobs.rows()) {
        String shown =
            Objects.toString(job.get(names.indexOf("parameter"))).replaceFirst("\\.\\.\\.$", "");
        if (Objects.equals(job.get(names.indexOf("state")), "RUNNING")
            && statement.startsWith(shown)) {
          rows = (Long) requireNonNull(job.get(names.indexOf("rows")));
          return (Double) requireNonNull(job.get(names.indexOf("progress")));
        }
      }
    } catch (WindrowException e) {
      // The statement itself reports what is wrong with the node.
    }
    return 0;
  }

  /** As of the last call of {@link #share}. */
  long rows() {
    return rows;
  }
}
