package io.windrow.benchmarks.offline;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.collect.ImmutableMap;
import io.windrow.benchmarks.kit.Duck;
import io.windrow.benchmarks.kit.Jvm;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.kit.Timing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Whole commands through the launcher, with and without its archive of classes. */
public final class StartSuite implements Suite {
  @Override
  public void run(Path folder, Report report) throws Exception {
    Jvm.check(new ProcessBuilder("./windrow", "warm-up"));
    Path script = Files.writeString(folder.resolve("job.sql"), Job.SCRIPT);
    Path input;
    try (Duck duck = new Duck()) {
      input = Job.generate(duck, folder.resolve("in.parquet"), 1_000, "range % 10");
    }
    Map<String, List<String>> commands =
        ImmutableMap.of(
            "`backfill` of 1,000 rows",
                List.of("./windrow", "backfill", script.toString(), "--table", "t=" + input),
            "`serve`, until it is ready",
                List.of(
                    "./windrow",
                    "serve",
                    "--port",
                    "0",
                    "--data-dir",
                    folder.resolve("data").toString()));
    report.table("Command", "With the archive, s", "With the JDK's alone, s", "Without over with");
    for (Map.Entry<String, List<String>> command : commands.entrySet()) {
      double[] seconds =
          Timing.medianSeconds(
              () -> untilOutput(command.getValue(), true),
              () -> untilOutput(command.getValue(), false));
      report.row(
          command.getKey(), seconds[0], seconds[1], Report.number(seconds[1] / seconds[0]) + "×");
    }
  }

  private static void untilOutput(List<String> command, boolean archive)
      throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().put("WINDROW_NO_ARCHIVE", archive ? "" : "1");
    Process process = builder.start();
    checkState(process.getInputStream().read() >= 0, "%s printed nothing", command);
    process.destroyForcibly().waitFor();
  }
}
