package io.windrow.benchmarks.kit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;

/** A MariaDB server of its own on loopback, with database {@code b}. */
public final class Maria implements AutoCloseable {
  private final int port = Ports.free();
  private final Process server;

  public Maria(Path folder) throws IOException, InterruptedException, SQLException {
    String user = "--user=" + System.getProperty("user.name");
    Jvm.check(
        new ProcessBuilder(
            "mariadb-install-db", "--no-defaults", user, "--datadir=" + folder, "--skip-test-db"));
    server =
        new ProcessBuilder(
                Files.exists(Path.of("/usr/sbin/mariadbd")) ? "/usr/sbin/mariadbd" : "mariadbd",
                "--no-defaults",
                user,
                "--datadir=" + folder,
                "--socket=" + folder.resolve("socket"),
                "--bind-address=127.0.0.1",
                "--port=" + port,
                "--skip-grant-tables",
                "--max-heap-table-size=2G")
            .redirectError(folder.resolve("log").toFile())
            .start();
    Ports.await(port, server);
    try (java.sql.Connection connection = DriverManager.getConnection(url(""))) {
      connection.createStatement().execute("CREATE DATABASE b");
    }
  }

  private String url(String database) {
    return "jdbc:mariadb://127.0.0.1:"
        + port
        + "/"
        + database
        + "?user=root&useServerPrepStmts=true&sslMode=disable";
  }

  public java.sql.Connection connect() throws SQLException {
    return DriverManager.getConnection(url("b"));
  }

  @Override
  public void close() {
    server.destroyForcibly().onExit().join();
  }

  /** For a {@link com.google.common.io.Closer}. */
  public static void close(java.sql.Connection connection) throws IOException {
    try {
      connection.close();
    } catch (SQLException e) {
      throw new IOException(e);
    }
  }
}
