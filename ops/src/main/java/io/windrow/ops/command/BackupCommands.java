package io.windrow.ops.command;

import io.windrow.compiler.parse.SqlText;
import io.windrow.ops.client.Connection;
import io.windrow.ops.client.Target;
import io.windrow.ops.console.Console;
import io.windrow.ops.shell.Runner;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands that run BACKUP and RESTORE on a node. */
public final class BackupCommands {
  private BackupCommands() {}

  abstract static class OnFolder implements Runnable {
    @ArgGroup private Target target = new Target();

    @Parameters(
        paramLabel = "FOLDER",
        description = "The backup's folder, as the node sees it. It has to be under a file root.")
    private String folder = "";

    abstract String statement();

    @Override
    public void run() {
      try (Connection connection = target.connect()) {
        new Runner(connection, Runner.Style.TABLE, Console.out(), Console::note)
            .run(Runner.parse(statement() + SqlText.string(folder)).get(0));
      }
    }
  }

  /** Makes a backup. */
  @Command(
      name = "backup",
      description = "Copies all databases of a running node or cluster to a new folder.")
  public static final class Backup extends OnFolder {
    @Override
    String statement() {
      return "BACKUP TO ";
    }
  }

  /** Reads one back. */
  @Command(
      name = "restore",
      description =
          "Brings a backup's databases into a running node or cluster that does not have them.")
  public static final class Restore extends OnFolder {
    @Override
    String statement() {
      return "RESTORE FROM ";
    }
  }
}
