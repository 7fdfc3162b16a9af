package io.windrow.multijvm;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import com.google.common.io.MoreFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.CallableStatement;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLInvalidAuthorizationSpecException;
import java.sql.SQLSyntaxErrorException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JdbcTest {
  private static final String TOKEN = "a-token-only-for-tests";

  @TempDir static Path folder;
  private static Single node;
  private static String url;

  @BeforeAll
  static void start() throws SQLException {
    node = new Single(folder, "", "--set=windrow.admin-token=" + TOKEN).start();
    url = "jdbc:windrow://127.0.0.1:" + node.api.port() + "/d";
    try (java.sql.Connection db = connect()) {
      db.createStatement()
          .execute(
              "CREATE DATABASE d; CREATE TABLE all_types (b bool, h smallint, i int NOT NULL, l bigint, f float, x double, s string, day date, ts timestamp, INDEX (KEY=i, TS=ts))");
    }
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  private static java.sql.Connection connect() throws SQLException {
    return DriverManager.getConnection(url, "", TOKEN);
  }

  private static List<List<Object>> rows(ResultSet result, String... labels) throws SQLException {
    List<List<Object>> rows = new ArrayList<>();
    while (result.next()) {
      List<Object> row = new ArrayList<>();
      for (String label : labels) {
        row.add(result.getObject(label));
      }
      rows.add(row);
    }
    return rows;
  }

  @Test
  void warningsAreSqlWarningsAndTheFlagsLastAsLongAsTheConnection() throws SQLException {
    String doubtful = "SELECT count(*) FROM all_types WHERE \"s\" IS NULL AND i = -1";
    try (java.sql.Connection db = DriverManager.getConnection(url + "?strict=true", "", TOKEN);
        java.sql.Statement statement = db.createStatement()) {
      assertThatThrownBy(() -> statement.execute(doubtful)).hasMessageContaining("strict mode");
      statement.execute("SET @@strict = false");
      statement.execute(doubtful);
      assertThat(statement.getWarnings().getMessage())
          .startsWith("warning: line 1:38: \"s\" in double quotes is text");
      statement.execute("SET @@ansi_quotes = true");
      statement.execute(doubtful);
      assertThat((Object) statement.getWarnings()).isNull();
    }
  }

  @Test
  void preparedStatementsAndBatchesKeepEveryValue() throws SQLException {
    List<Object> values =
        List.of(
            true,
            (short) -3,
            1,
            Long.MAX_VALUE,
            1.111f,
            Double.NaN,
            "'); DROP TABLE x; --?",
            java.sql.Date.valueOf("1969-12-31"),
            new java.sql.Timestamp(1_700_000_000_123L));
    try (java.sql.Connection db = connect();
        PreparedStatement insert =
            db.prepareStatement("INSERT INTO all_types VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)")) {
      for (int row = 0; row < 1_500; row++) {
        for (int column = 0; column < values.size(); column++) {
          insert.setObject(column + 1, row == 0 ? values.get(column) : null);
        }
        insert.setInt(3, row + 1);
        insert.addBatch();
      }
      assertThat(insert.executeBatch()).hasSize(1_500).containsOnly(1);
      PreparedStatement query = db.prepareStatement("SELECT * FROM all_types WHERE i = ?");
      query.setInt(1, 1);
      assertThat(rows(query.executeQuery(), "b", "h", "I", "l", "f", "x", "s", "day", "ts"))
          .containsExactly(values);
      query.setLong(1, 1_500);
      ResultSet last = query.executeQuery();
      assertThat(
              List.of(
                  last.next(),
                  last.getLong("l"),
                  last.wasNull(),
                  last.getString(3),
                  last.getMetaData().getColumnTypeName(9),
                  last.next()))
          .containsExactly(true, 0L, true, "1500", "timestamp", false);

      insert.setNull(3, java.sql.Types.INTEGER);
      insert.addBatch();
      assertThatThrownBy(insert::executeBatch)
          .isInstanceOf(BatchUpdateException.class)
          .hasMessageContaining("NOT NULL");
      assertThat(
              rows(
                  db.createStatement()
                      .executeQuery(
                          "SELECT count(*) AS n, distinct_count(i) AS ids FROM all_types"),
                  "n",
                  "ids"))
          .containsExactly(List.of(1_500L, 1_500L));
      db.createStatement().execute("SET @@execute_mode = 'offline'");
      assertThat(query.executeQuery().next()).isFalse();
    }
  }

  @Test
  void updatesCountTheirRowsAndDeploymentsAreCalled() throws SQLException {
    try (java.sql.Connection db = connect();
        java.sql.Statement statement = db.createStatement()) {
      assertThat(
              statement.executeUpdate(
                  "CREATE DATABASE calls; USE calls; CREATE TABLE t (k string, n int); DEPLOY f SELECT sum(n) OVER (PARTITION BY k ORDER BY n) AS s FROM t"))
          .isZero();
      assertThat(
              statement.execute(
                  "INSERT INTO t VALUES ('a', 1), ('b', 2)",
                  java.sql.Statement.RETURN_GENERATED_KEYS))
          .isFalse();
      assertThat(statement.getUpdateCount()).isEqualTo(2);
      assertThat(statement.getGeneratedKeys().next()).isFalse();
      assertThat(statement.executeLargeUpdate("INSERT INTO t SELECT * FROM t")).isEqualTo(2);
      for (String sql :
          List.of(
              "DELETE FROM t WHERE k = 'b'",
              "CREATE TABLE u (n int)",
              "DELETE FROM none WHERE k = 'b'")) {
        statement.addBatch(sql);
      }
      assertThatThrownBy(statement::executeBatch)
          .isInstanceOfSatisfying(
              BatchUpdateException.class,
              e ->
                  assertThat(e.getUpdateCounts())
                      .containsExactly(2, java.sql.Statement.SUCCESS_NO_INFO));

      for (String sql : List.of("{call f(?, ?)}", " { CALL calls.f(?, ?) }; ", "CALL f (?, ?)")) {
        CallableStatement call = db.prepareCall(sql);
        call.setString(1, "a");
        call.setInt(2, 5);
        assertThat(rows(call.executeQuery(), "s")).containsExactly(List.of(7L));
        assertThatThrownBy(() -> call.registerOutParameter(1, java.sql.Types.BIGINT))
            .hasMessageContaining("no OUT parameters");
      }
      assertThatThrownBy(db.prepareCall("{? = call f(?, ?)}")::execute)
          .hasMessageContaining("no OUT parameters");
      assertThat(
              db.prepareStatement("SELECT ?, '\\'?', \"?\", `?` /* ? */ -- ?\n, ? # ?")
                  .getParameterMetaData()
                  .getParameterCount())
          .isEqualTo(2);
      assertThat(statement.executeUpdate("SET @@execute_mode = 'offline'; INSERT INTO u SELECT 1"))
          .isEqualTo(1);
      statement.execute("DROP DATABASE calls CASCADE");
    }
  }

  @Test
  void localTimesAreInTheSessionsZoneAndDatesInTheCalendars() throws SQLException {
    LocalDateTime local = LocalDateTime.parse("2025-03-01T00:30:00.123");
    ZonedDateTime time = local.atZone(ZoneId.of("Asia/Tokyo"));
    Instant instant = time.toInstant();
    Calendar kiribati = new GregorianCalendar(TimeZone.getTimeZone("Pacific/Kiritimati"));
    Calendar hawaii = new GregorianCalendar(TimeZone.getTimeZone("Pacific/Honolulu"));
    long midnight = Instant.parse("2025-02-28T10:00:00Z").toEpochMilli(); // in both, a day apart
    try (java.sql.Connection db =
            DriverManager.getConnection(url + "?time_zone=Asia/Tokyo", "", TOKEN);
        PreparedStatement echo = db.prepareStatement("SELECT ? AS v")) {
      for (Object value :
          List.of(
              local,
              local.plusNanos(999),
              time,
              instant,
              time.toOffsetDateTime(),
              GregorianCalendar.from(time),
              java.sql.Timestamp.from(instant))) {
        echo.setObject(1, value);
        ResultSet row = first(echo);
        assertThat(row.getObject(1, LocalDateTime.class)).isEqualTo(local);
        assertThat(row.getObject("v", LocalDate.class)).isEqualTo(local.toLocalDate());
        assertThat(row.getObject(1, LocalTime.class)).isEqualTo(local.toLocalTime());
        assertThat(row.getObject(1, ZonedDateTime.class)).isEqualTo(time);
        assertThat(row.getObject(1, OffsetDateTime.class).toInstant()).isEqualTo(instant);
        assertThat(row.getObject(1, Calendar.class).toInstant()).isEqualTo(instant);
        assertThat(row.getTimestamp(1, hawaii).toInstant()).isEqualTo(instant);
        assertThat(row.getDate(1, hawaii)).hasTime(midnight);
      }
      echo.setDate(1, new java.sql.Date(midnight), hawaii);
      assertThat(first(echo).getString(1)).isEqualTo("2025-02-28");
      echo.setDate(1, new java.sql.Date(midnight), kiribati);
      ResultSet row = first(echo);
      assertThat(row.getString(1)).isEqualTo("2025-03-01");
      assertThat(row.getDate("v", kiribati)).hasTime(midnight);
      assertThat(row.getTimestamp(1, kiribati)).hasTime(midnight);
      assertThat(row.getObject(1, Instant.class)).isEqualTo("2025-02-28T15:00:00Z");
      echo.setObject(1, time, java.sql.JDBCType.DATE);
      assertThat(first(echo).getObject(1)).isEqualTo(java.sql.Date.valueOf("2025-03-01"));
      for (String day : List.of("0001-01-01", "1582-10-10", "9999-12-31")) {
        echo.setObject(1, LocalDate.parse(day));
        assertThat(first(echo).getObject(1, LocalDate.class)).isEqualTo(day);
      }
      echo.setString(1, "2025-03-01 00:30:00.123");
      assertThat(first(echo).getObject(1, Instant.class)).isEqualTo(instant);
      echo.setString(1, "soon");
      assertThatThrownBy(() -> first(echo).getDate(1)).hasMessage("soon cannot be read as Date");
      assertThatThrownBy(() -> echo.setTime(1, new java.sql.Time(0)))
          .isInstanceOf(SQLFeatureNotSupportedException.class);
      assertThatThrownBy(() -> echo.setObject(1, new java.sql.Time(0)))
          .hasMessage("a parameter cannot be a java.sql.Time");
    }
  }

  private static ResultSet first(PreparedStatement query) throws SQLException {
    ResultSet result = query.executeQuery();
    assertThat(result.next()).isTrue();
    return result;
  }

  @Test
  void metadataAndErrors() throws SQLException {
    try (java.sql.Connection db = connect()) {
      DatabaseMetaData meta = db.getMetaData();
      assertThat(rows(meta.getTables("d", null, "all\\_%", null), "TABLE_NAME"))
          .containsExactly(List.of("all_types"));
      assertThat(
              rows(
                  meta.getColumns(null, null, "all_types", "_"),
                  "COLUMN_NAME",
                  "TYPE_NAME",
                  "IS_NULLABLE"))
          .hasSize(7)
          .contains(List.of("i", "int", "NO"), List.of("s", "string", "YES"));
      assertThat(rows(meta.getIndexInfo("d", null, "all_types", false, false), "COLUMN_NAME"))
          .containsExactly(List.of("i"), List.of("ts"));
      db.createStatement().execute("CREATE TABLE keyed (a int, b int, PRIMARY KEY (b, a))");
      assertThat(rows(meta.getPrimaryKeys("d", null, "keyed"), "COLUMN_NAME", "PK_NAME"))
          .containsExactly(List.of("a", "primary"), List.of("b", "primary"));
      assertThatThrownBy(() -> db.createStatement().execute("SELECT FROM"))
          .isInstanceOf(SQLSyntaxErrorException.class)
          .hasMessageStartingWith("line 1:8");
      assertThatThrownBy(db::rollback).isInstanceOf(SQLFeatureNotSupportedException.class);
    }
    assertThatThrownBy(() -> DriverManager.getConnection(url))
        .isInstanceOf(SQLInvalidAuthorizationSpecException.class);
  }

  @Test
  void sqllineWorksWithTheDriversOwnJar() throws IOException {
    Path script =
        Files.write(
            folder.resolve("script.sql"),
            List.of(
                "CREATE TABLE notes (n int);",
                "INSERT INTO notes VALUES (41);",
                "SELECT n + 1 AS answer FROM notes;",
                "!tables",
                "!columns notes",
                "!dbinfo"));
    String classPath =
        Stream.concat(
                MoreFiles.listFiles(Child.HOME.resolve("clients/jdbc/target")).stream()
                    .map(Path::toString)
                    .filter(jar -> jar.endsWith("-all.jar")),
                Splitter.on(File.pathSeparatorChar)
                    .splitToStream(System.getProperty("java.class.path"))
                    .filter(jar -> jar.matches(".*/(sqlline|jline-[a-z]|jansi|jna)[^/]*\\.jar")))
            .collect(joining(File.pathSeparator));
    Child sqlline =
        new Child(
            folder.resolve("sqlline.log"),
            "",
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Duser.home=" + folder,
                "-cp",
                classPath,
                "sqlline.SqlLine",
                "-u",
                url,
                "-n",
                "",
                "-p",
                TOKEN,
                "--outputformat=csv",
                "--run=" + script));
    assertThat(sqlline.awaitExit()).as(sqlline.output()).isZero();
    assertThat(sqlline.output())
        .contains("'answer'\n'42'", "'d','','notes','TABLE'", "'notes','n','4','int'")
        .containsPattern("getDatabaseProductName +Windrow")
        .doesNotContain("Error");
  }

  @Test
  void arraysAndMapsGoInAndComeOut() throws SQLException {
    try (java.sql.Connection db = connect();
        java.sql.Statement statement = db.createStatement()) {
      statement.execute(
          "CREATE DATABASE nested; USE nested; CREATE TABLE n (id int, e array<float>, m map<int, array<date>>)");
      java.sql.Date day = java.sql.Date.valueOf("2025-03-01");
      java.sql.PreparedStatement insert = db.prepareStatement("INSERT INTO n VALUES (1, ?, ?)");
      insert.setArray(1, db.createArrayOf("float", new Float[] {0.1f, null, Float.NaN}));
      insert.setObject(2, Map.of(7, List.of(day)));
      insert.execute();
      insert.setObject(1, new double[0]);
      insert.setNull(2, java.sql.Types.JAVA_OBJECT);
      insert.execute();
      assertThatThrownBy(() -> insert.setObject(1, List.of(1f, 1.0)))
          .hasMessageContaining("have one type");
      ResultSet result = statement.executeQuery("SELECT e, m FROM n ORDER BY size(e) DESC");
      assertThat(result.next()).isTrue();
      assertThat((Float[]) result.getArray("e").getArray()).containsExactly(0.1f, null, Float.NaN);
      assertThat(result.getString("m")).isEqualTo("{\"7\":[\"2025-03-01\"]}");
      assertThat(
              (Object[])
                  ((java.sql.Array) ((Map<?, ?>) result.getObject("m", Map.class)).get(7))
                      .getArray())
          .containsExactly(day);
      assertThat(result.getMetaData().getColumnType(1)).isEqualTo(java.sql.Types.VARCHAR);
      assertThat(result.getObject("m")).isEqualTo(result.getString("m"));
      assertThat(result.next()).isTrue();
      assertThat((Float[]) result.getArray("e").getArray()).isEmpty();
      assertThat(result.getObject("m")).isNull();
      assertThat(
              rows(db.getMetaData().getColumns("nested", null, "n", "e"), "DATA_TYPE", "TYPE_NAME"))
          .containsExactly(List.of(java.sql.Types.ARRAY, "array<float>"));
      statement.execute("DROP DATABASE nested CASCADE");
    }
  }
}
