package io.windrow.benchmarks;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Sets;
import io.windrow.benchmarks.kit.Jvm;
import io.windrow.benchmarks.kit.Report;
import io.windrow.benchmarks.kit.Suite;
import io.windrow.benchmarks.offline.BackfillSuite;
import io.windrow.benchmarks.offline.LabelsSuite;
import io.windrow.benchmarks.offline.LateSuite;
import io.windrow.benchmarks.offline.PeriodSuite;
import io.windrow.benchmarks.offline.ScaleSuite;
import io.windrow.benchmarks.offline.SkewSuite;
import io.windrow.benchmarks.offline.StartSuite;
import io.windrow.benchmarks.online.ClusterSuite;
import io.windrow.benchmarks.online.DiskSuite;
import io.windrow.benchmarks.online.FailoverSuite;
import io.windrow.benchmarks.online.HttpSuite;
import io.windrow.benchmarks.online.IngestSuite;
import io.windrow.benchmarks.online.KafkaSuite;
import io.windrow.benchmarks.online.LongWindowSuite;
import io.windrow.benchmarks.online.MemorySuite;
import io.windrow.benchmarks.online.RankingSuite;
import io.windrow.benchmarks.online.RequestSuite;
import io.windrow.benchmarks.online.RestartSuite;
import io.windrow.benchmarks.online.SoakSuite;
import io.windrow.benchmarks.online.SweepSuite;
import io.windrow.benchmarks.online.UnionSuite;
import io.windrow.benchmarks.online.UpsertSuite;
import io.windrow.ops.verify.TemporaryFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The suites, and the page that they fill. */
public final class Benchmarks {
  private static final Path PAGE = Path.of("docs/performance.md");

  /** It runs only when it is named. */
  private static final String SOAK = "soak";

  private static final Map<String, Suite> SUITES =
      ImmutableMap.<String, Suite>builder()
          .put("request", new RequestSuite())
          .put("http", new HttpSuite())
          .put("ranking", new RankingSuite())
          .put("ingest", new IngestSuite())
          .put("upserts", new UpsertSuite())
          .put("kafka", new KafkaSuite())
          .put("restart", new RestartSuite())
          .put("sweeps", new SweepSuite())
          .put("long-windows", new LongWindowSuite())
          .put("union", new UnionSuite())
          .put("memory", new MemorySuite())
          .put("disk", new DiskSuite())
          .put("backfill", new BackfillSuite())
          .put("labels", new LabelsSuite())
          .put("late", new LateSuite())
          .put("period", new PeriodSuite())
          .put("skew", new SkewSuite())
          .put("scale", new ScaleSuite())
          .put("start", new StartSuite())
          .put("cluster", new ClusterSuite())
          .put("failover", new FailoverSuite(5_000_000))
          .put("failover-large", new FailoverSuite(20_000_000))
          .put(SOAK, new SoakSuite())
          .buildOrThrow();

  private Benchmarks() {}

  public static void main(String[] arguments) throws Exception {
    if (arguments.length == 2 && arguments[0].equals("--here")) {
      runHere(arguments[1]);
      System.exit(0);
    }
    Collection<String> names =
        arguments.length == 0 ? Sets.difference(SUITES.keySet(), Set.of(SOAK)) : List.of(arguments);
    if (!SUITES.keySet().containsAll(names)) {
      System.err.println("The suites are " + String.join(", ", SUITES.keySet()));
      System.exit(2);
    }
    Jvm.check(
        new ProcessBuilder("./windrow", "--version")); // builds it, which no suite should time
    for (String name : names) {
      System.out.println("== " + name);
      Jvm.run(requireNonNull(SUITES.get(name)).heap(), Benchmarks.class, List.of("--here", name));
    }
  }

  private static void runHere(String name) throws Exception {
    Report report = new Report();
    try (TemporaryFolder folder = new TemporaryFolder()) {
      requireNonNull(SUITES.get(name)).run(folder.path(), report);
    }
    String page = Files.readString(PAGE);
    String begin = "<!-- begin " + name + " -->\n";
    int from = page.indexOf(begin);
    checkState(from >= 0, "%s has no place for %s", PAGE, name);
    Files.writeString(
        PAGE,
        page.substring(0, from)
            + begin
            + report.text()
            + page.substring(page.indexOf("<!-- end -->", from)));
  }
}
