package io.windrow.benchmarks.kit;

import static com.google.common.base.Preconditions.checkState;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** DuckDB in this JVM, in memory and on all cores. */
public final class Duck implements AutoCloseable {
  public final Connection connection;

  public Duck() throws SQLException {
    connection = DriverManager.getConnection("jdbc:duckdb:");
  }

  public void run(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  public List<@Nullable Object> firstRow(String sql) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      return firstRow(statement);
    }
  }

  public static List<@Nullable Object> firstRow(PreparedStatement statement) throws SQLException {
    try (ResultSet rows = statement.executeQuery()) {
      checkState(rows.next());
      List<@Nullable Object> row = new ArrayList<>();
      for (int column = 1, count = rows.getMetaData().getColumnCount(); column <= count; column++) {
        row.add(rows.getObject(column));
      }
      return row;
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
