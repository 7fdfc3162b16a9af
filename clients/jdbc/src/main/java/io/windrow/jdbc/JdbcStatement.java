package io.windrow.jdbc;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.reflect.Method;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Behind a {@link Statement}. The node does not say how many rows a statement changed, so an update
 * count is 0.
 */
class JdbcStatement implements Facade.Target {
  /** One part of a batch. */
  record Work(String sql, List<Parameter> parameters, int entries) {}

  private final JdbcConnection connection;
  private final List<Work> batch = new ArrayList<>();
  private @Nullable Statement facade;
  private @Nullable ResultSet result;
  private @Nullable SQLWarning warnings;
  private volatile @Nullable String running;
  private int updateCount = -1;
  private int maxRows;
  private int timeoutSeconds;
  private boolean closed;

  JdbcStatement(JdbcConnection connection) {
    this.connection = connection;
  }

  Statement facade() {
    return facade(Statement.class);
  }

  final <T extends Statement> T facade(Class<T> type) {
    facade = facade == null ? Facade.of(type, this) : facade;
    return type.cast(facade);
  }

  final boolean run(String sql, List<Parameter> parameters) throws SQLException {
    String id = UUID.randomUUID().toString();
    getMoreResults();
    warnings = null;
    running = id;
    try {
      JsonNode data = connection.run(sql, parameters, id, timeoutSeconds);
      for (JsonNode note : data.path("notes")) {
        SQLWarning next = new SQLWarning(note.asText());
        if (warnings == null) {
          warnings = next;
        } else {
          warnings.setNextWarning(next);
        }
      }
      result = data.get("columns").isEmpty() ? null : JdbcResultSet.of(facade(), data, maxRows);
      updateCount = result == null ? 0 : -1;
      return result != null;
    } catch (SQLTimeoutException e) {
      cancel();
      throw e;
    } finally {
      running = null;
    }
  }

  final ResultSet query(String sql, List<Parameter> parameters) throws SQLException {
    run(sql, parameters);
    if (result == null) {
      throw new SQLException("the statement ran, and gives no rows");
    }
    return result;
  }

  public boolean execute(String sql) throws SQLException {
    return run(sql, List.of());
  }

  public ResultSet executeQuery(String sql) throws SQLException {
    return query(sql, List.of());
  }

  public int executeUpdate(String sql) throws SQLException {
    run(sql, List.of());
    return 0;
  }

  public void addBatch(String sql) {
    batch.add(new Work(sql, List.of(), 1));
  }

  public void clearBatch() {
    batch.clear();
  }

  List<Work> batch() {
    return List.copyOf(batch);
  }

  public int[] executeBatch() throws SQLException {
    List<Work> works = batch();
    clearBatch();
    int done = 0;
    for (Work work : works) {
      try {
        run(work.sql(), work.parameters());
      } catch (SQLException e) {
        throw new BatchUpdateException(
            e.getMessage(), e.getSQLState(), e.getErrorCode(), successes(done), e);
      }
      done += work.entries();
    }
    return successes(done);
  }

  private static int[] successes(int count) {
    return IntStream.range(0, count).map(entry -> Statement.SUCCESS_NO_INFO).toArray();
  }

  public void cancel() {
    String id = running;
    try {
      if (id != null) {
        connection.client.call("DELETE", null, timeoutSeconds, "statements", id);
      }
    } catch (SQLException e) {
      // It has just ended, or its own call will report what is wrong.
    }
  }

  public @Nullable ResultSet getResultSet() {
    return result;
  }

  public int getUpdateCount() {
    return updateCount;
  }

  public long getLargeUpdateCount() {
    return updateCount;
  }

  public boolean getMoreResults() {
    result = null;
    updateCount = -1;
    return false;
  }

  public @Nullable SQLWarning getWarnings() {
    return warnings;
  }

  public void clearWarnings() {
    warnings = null;
  }

  public int getMaxRows() {
    return maxRows;
  }

  public void setMaxRows(int most) {
    maxRows = most;
  }

  public int getQueryTimeout() {
    return timeoutSeconds;
  }

  public void setQueryTimeout(int seconds) {
    timeoutSeconds = seconds;
  }

  public int getResultSetType() {
    return ResultSet.TYPE_FORWARD_ONLY;
  }

  public int getResultSetConcurrency() {
    return ResultSet.CONCUR_READ_ONLY;
  }

  public int getFetchSize() {
    return 0;
  }

  public Connection getConnection() {
    return connection.facade;
  }

  @Override
  public boolean isClosed() {
    return closed || connection.isClosed();
  }

  public void close() {
    closed = true;
  }

  /** A result comes whole, so these hints change nothing. */
  @Override
  public @Nullable Object otherwise(Method method, @Nullable Object[] arguments)
      throws SQLException {
    return Set.of("setFetchSize", "setFetchDirection", "setEscapeProcessing", "setPoolable")
            .contains(method.getName())
        ? null
        : Facade.Target.super.otherwise(method, arguments);
  }
}
