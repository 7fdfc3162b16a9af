package io.windrow.jdbc;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Behind a {@link Connection}. The HTTP API keeps no sessions, so this keeps the database, the
 * mode, the time zone and the flags.
 */
final class JdbcConnection implements Facade.Target {
  private static final List<String> FLAGS = List.of("strict", "ansi_quotes");

  final Connection facade = Facade.of(Connection.class, this);
  final Client client;
  final String url;
  private volatile String database;
  private volatile String mode;
  private volatile @Nullable String zone;
  private final Map<String, Boolean> flags = new ConcurrentHashMap<>();
  private volatile boolean closed;

  JdbcConnection(Client client, String url, String database, Map<String, String> properties) {
    this.client = client;
    this.url = url;
    this.database = database;
    mode = properties.getOrDefault("mode", "onsync");
    zone = properties.get("time_zone");
    FLAGS.stream()
        .filter(properties::containsKey)
        .forEach(flag -> flags.put(flag, Boolean.parseBoolean(properties.get(flag))));
  }

  JsonNode run(String sql, List<Parameter> parameters, String id, int timeoutSeconds)
      throws SQLException {
    ObjectNode body =
        Client.JSON
            .createObjectNode()
            .put("sql", sql)
            .put("mode", mode)
            .put("time_zone", zone)
            .put("id", id);
    flags.forEach(body::put);
    ObjectNode input = body.putObject("input");
    parameters.forEach(
        parameter -> {
          input.withArrayProperty("schema").add(parameter.type());
          input.withArrayProperty("data").add(parameter.json());
        });
    String path = database.isEmpty() ? "(none in use)" : database;
    JsonNode data = client.call("POST", body, timeoutSeconds, "dbs", path).path("data");
    if (data.has("session")) {
      database =
          data.at("/session/database").asText().equals(path)
              ? database
              : data.at("/session/database").asText();
      mode = data.at("/session/mode").asText();
      zone = data.at("/session/time_zone").asText();
      FLAGS.forEach(flag -> flags.put(flag, data.get("session").path(flag).asBoolean()));
    }
    return data;
  }

  public Statement createStatement() {
    return new JdbcStatement(this).facade();
  }

  public Statement createStatement(int type, int concurrency) throws SQLException {
    requireForwardAndReadOnly(type, concurrency);
    return createStatement();
  }

  public PreparedStatement prepareStatement(String sql) {
    return new JdbcPreparedStatement(this, sql).facade();
  }

  public PreparedStatement prepareStatement(String sql, int type, int concurrency)
      throws SQLException {
    requireForwardAndReadOnly(type, concurrency);
    return prepareStatement(sql);
  }

  private static void requireForwardAndReadOnly(int type, int concurrency) throws SQLException {
    if (type != ResultSet.TYPE_FORWARD_ONLY || concurrency != ResultSet.CONCUR_READ_ONLY) {
      throw new SQLFeatureNotSupportedException("results are forward-only and read-only", "0A000");
    }
  }

  public DatabaseMetaData getMetaData() {
    return Facade.of(DatabaseMetaData.class, new JdbcMetaData(this));
  }

  public java.sql.Array createArrayOf(String elementType, @Nullable Object[] elements)
      throws SQLException {
    ArrayNode json = Client.JSON.createArrayNode();
    for (Object element : elements) {
      json.add(Parameter.of(element).json());
    }
    return new JdbcArray(elementType, elements.clone(), json);
  }

  public String nativeSQL(String sql) {
    return sql;
  }

  public @Nullable String getCatalog() {
    return database.isEmpty() ? null : database;
  }

  public void setCatalog(String name) {
    database = name;
  }

  public boolean getAutoCommit() {
    return true;
  }

  public void setAutoCommit(boolean on) throws SQLException {
    if (!on) {
      throw new SQLFeatureNotSupportedException(
          "there are no transactions; every statement commits by itself", "0A000");
    }
  }

  public int getTransactionIsolation() {
    return Connection.TRANSACTION_NONE;
  }

  public int getHoldability() {
    return ResultSet.HOLD_CURSORS_OVER_COMMIT;
  }

  public boolean isReadOnly() {
    return false;
  }

  public boolean isValid(int timeoutSeconds) {
    try {
      return !closed && client.call("GET", null, timeoutSeconds, "health", "ready").has("code");
    } catch (SQLException e) {
      return false;
    }
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  public void close() {
    closed = true;
  }

  /** These are hints, or concern what there is none of. */
  @Override
  public @Nullable Object otherwise(Method method, @Nullable Object[] arguments)
      throws SQLException {
    return Set.of(
                "setReadOnly",
                "getSchema",
                "setSchema",
                "getWarnings",
                "clearWarnings",
                "setClientInfo",
                "commit")
            .contains(method.getName())
        ? null
        : Facade.Target.super.otherwise(method, arguments);
  }
}
