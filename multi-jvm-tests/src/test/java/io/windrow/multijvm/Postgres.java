package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Comparator;
import java.util.stream.Stream;

/** A PostgreSQL server of the machine's own installation, with logical replication on. */
final class Postgres implements AutoCloseable {
  static final String USER = "postgres";

  final int port = Child.freePort();
  private final Path folder = Files.createTempDirectory("windrow-postgres");
  private final Child process;

  Postgres() throws IOException {
    if (isRoot()) {
      Files.setOwner(
          folder,
          folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(USER));
    }
    Child init =
        run("initdb", "--no-sync", "--auth=trust", "--encoding=UTF8", "--username=" + USER, "data");
    assertThat(init.awaitExit()).as(init.output()).isZero();
    process =
        run(
            "postgres",
            "-D",
            "data",
            "-h",
            "127.0.0.1",
            "-p",
            "" + port,
            "-k",
            "",
            "-c",
            "wal_level=logical",
            "-c",
            "fsync=off");
    process.awaitOutput("ready to accept connections");
  }

  private static boolean isRoot() {
    return System.getProperty("user.name").equals("root");
  }

  /** Debian keeps the server's programs off the PATH. They refuse to run as root. */
  private Child run(String program, String... arguments) throws IOException {
    Path debian = Path.of("/usr/lib/postgresql");
    String path =
        !Files.isDirectory(debian)
            ? program
            : MoreFiles.listFiles(debian).stream()
                .map(version -> version.resolve("bin").resolve(program))
                .filter(Files::exists)
                .max(Comparator.naturalOrder())
                .map(Path::toString)
                .orElse(program);
    return new Child(
        folder.resolve(program + ".log"),
        "",
        Streams.concat(
                isRoot()
                    ? Stream.of("setpriv", "--reuid=" + USER, "--regid=" + USER, "--init-groups")
                    : Stream.empty(),
                Stream.of(path),
                Stream.of(arguments))
            .toList());
  }

  void sql(String sql) throws SQLException {
    try (Connection connection =
            DriverManager.getConnection(
                "jdbc:postgresql://127.0.0.1:" + port + "/postgres", USER, "");
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      process.signal("QUIT"); // unlike SIGKILL, it ends the server's children too
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
    process.awaitExit();
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }
}
