package io.windrow.benchmarks.offline;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterators;
import io.windrow.benchmarks.kit.Jvm;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Spark, or OpenMLDB's engine on Spark, in a JVM of its own. Its start-up is not timed. */
record SparkPeer(String name, String range) {
  static final SparkPeer SPARK = new SparkPeer("spark", "RANGE");
  static final SparkPeer OPENMLDB = new SparkPeer("openmldb", "ROWS_RANGE");
  static final int MOST_SECONDS = 40;

  private static final List<String> OPENED =
      List.of(
          "java.lang",
          "java.lang.invoke",
          "java.lang.reflect",
          "java.io",
          "java.net",
          "java.nio",
          "java.util",
          "java.util.concurrent",
          "java.util.concurrent.atomic",
          "sun.nio.ch",
          "sun.nio.cs",
          "sun.security.action",
          "sun.util.calendar");

  /** The seconds, or nothing if it took longer than {@link #MOST_SECONDS}. */
  OptionalDouble run(Path small, Path input, Path output) throws IOException, InterruptedException {
    Path home = Path.of("benchmarks/peers", name).toAbsolutePath();
    Jvm.check(
        new ProcessBuilder(
                "mvn",
                "--batch-mode",
                "--quiet",
                "dependency:build-classpath",
                "-Dmdep.outputFile=target/classpath")
            .directory(home.toFile()));
    String classPath = Files.readString(home.resolve("target/classpath"));
    for (String jar : Splitter.on(File.pathSeparatorChar).split(classPath)) {
      if (jar.contains("openmldb-native")
          && Files.notExists(home.resolve("target/libsql_jsdk.so"))) {
        Jvm.check(
            new ProcessBuilder("jar", "xf", jar, "libsql_jsdk.so")
                .directory(home.resolve("target").toFile()));
      }
    }
    List<String> command =
        new ArrayList<>(
            List.of(
                "java",
                "-Xmx6g",
                "-XX:+UseParallelGC",
                "-XX:+UseTransparentHugePages",
                "-Djava.library.path=" + home.resolve("target"),
                "-Djava.io.tmpdir=" + input.getParent(),
                "-cp",
                classPath));
    OPENED.forEach(opened -> command.add("--add-opens=java.base/" + opened + "=ALL-UNNAMED"));
    command.addAll(
        List.of(
            home.resolve("Job.java").toString(),
            small.toString(),
            input.toString(),
            output.toString(),
            Job.query("t", range)));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(input.resolveSibling(".").toFile())
            .redirectError(home.resolve("target/log").toFile());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    Process process = builder.start();
    try (BufferedReader out = process.inputReader()) {
      Iterator<String> lines =
          out.lines().filter(line -> line.matches("started|seconds .*")).iterator();
      checkState(
          Iterators.advance(lines, 3) == 3, "%s failed; see %s", name, home.resolve("target/log"));
      Future<String> result = CompletableFuture.supplyAsync(lines::next);
      try {
        return OptionalDouble.of(
            Double.parseDouble(
                result.get(MOST_SECONDS, TimeUnit.SECONDS).substring("seconds ".length())));
      } catch (TimeoutException e) {
        return OptionalDouble.empty();
      } catch (ExecutionException e) {
        throw new IOException(name + " failed; see " + home.resolve("target/log"), e);
      } finally {
        process.destroyForcibly().waitFor();
      }
    }
  }
}
