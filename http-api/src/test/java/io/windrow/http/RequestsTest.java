package io.windrow.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Left-out and common columns, DEFAULT now(), arrays and maps. JSON is written with single quotes.
 */
class RequestsTest {
  private static final String REQUEST = "POST /dbs/d/deployments/f";
  private static final String INSERT = "PUT /dbs/d/tables/t";
  private static final String COUNT = "count(*) OVER (PARTITION BY k ORDER BY ts)";
  @TempDir static Path folder;
  private static TestServer http;

  @BeforeAll
  static void start() throws IOException {
    http = new TestServer(folder, "");
  }

  @AfterAll
  static void stop() {
    http.close();
  }

  @BeforeEach
  void empty() {
    sql("DROP DATABASE IF EXISTS d CASCADE; CREATE DATABASE d");
  }

  private static String sql(String sql) {
    return http.sql(sql).rows().replace('"', '\'');
  }

  private static TestServer.Answer call(String route, String body, String... headers) {
    return http.call(route, body.replace('\'', '"'), headers);
  }

  private static String ask(String body, String... headers) {
    return call(REQUEST, body, headers).rows().replace('"', '\'');
  }

  private static void awaitNextMillisecond() {
    for (long start = System.currentTimeMillis(); System.currentTimeMillis() == start; ) {
      Thread.onSpinWait();
    }
  }

  @Test
  void aRequestLeavesOutWhatNoFeatureReadsUnlessItIsStored() {
    sql(
        "CREATE TABLE t (k string, ts timestamp, v int DEFAULT 4, note string NOT NULL); DEPLOY f OPTIONS (log = 'left', log_rate = 1) SELECT v, "
            + COUNT
            + " AS n FROM t");
    assertThat(ask("{'input': [{'k': 'a', 'ts': 5}]}")).isEqualTo("[{'v':4,'n':1}]");
    call(REQUEST, "{'input': [{'ts': 5}]}").failsWith(400, "row 1: it has no field \"k\"");
    call(REQUEST, "{'input': [{'k': 'a', 'ts': 5}], 'store': true}")
        .failsWith(400, "no field \"note\", which a row to store needs");
    call(REQUEST, "{'input': [{'k': 'a', 'ts': 5, 'note': null}]}").failsWith(400, "NOT NULL");
    sql("INSERT INTO t VALUES ('a', 5, 4, 'the same event')");
    assertThat(sql("CHECK DEPLOYMENT f")).contains("['n',1,0,");
  }

  @Test
  void commonColumnsComeBeforeOrAfterTheRows() {
    sql(
        "CREATE TABLE t (k string, item int, ts timestamp, v int); DEPLOY f SELECT item, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM t; INSERT INTO t VALUES ('a', 0, 1000, 10)");
    String common = "'common': {'k': 'a', 'ts': '1970-01-01 01:00:01'}";
    String arrays = "'input': [[1, 1], [2, 1], [3, 2], [4, 2], [5, 1]]";
    String answer = "[[1,11],[2,11],[3,12],[4,12],[5,11]]";
    assertThat(ask("{" + common + "," + arrays + "}")).isEqualTo(answer);
    assertThat(ask("{" + arrays + "," + common + "}")).isEqualTo(answer);
    assertThat(ask("{'input': [{'item': 1, 'v': 1}]," + common + ", 'time_zone': '+14:00'}"))
        .isEqualTo("[{'item':1,'s':1}]");
    call(REQUEST, "{'input': [{'k': 'b', 'item': 1, 'ts': 1, 'v': 1}]," + common + "}")
        .failsWith(400, "column \"k\" is in \"common\" too");
    call(REQUEST, "{'input': [[1, 1, 1, 1]]," + common + "}")
        .failsWith(400, "it has 4 values, and 2 are expected beside \"common\": item, v");
    call(REQUEST, "{'input': [], 'common': []}").failsWith(400, "must be an object");
    call(REQUEST, "{'input': [], 'common': {'v': 'x'}}").failsWith(400, "\"common\": column \"v\"");
    sql("ALTER TABLE t ADD COLUMN page string");
    ask("{'input': [[7, 1]], 'store': true, 'common': {'k': 'b', 'ts': 1, 'page': 'home'}}");
    assertThat(sql("SELECT * FROM t WHERE k = 'b'")).isEqualTo("[['b',7,1,1,'home']]");
  }

  @Test
  void aCallHasOneTimeAndItsRetryHasTheSame() {
    sql(
        "CREATE TABLE t (k string, ts timestamp NOT NULL DEFAULT now(), INDEX (KEY = ts)); DEPLOY f SELECT ts FROM t");
    long before = System.currentTimeMillis();
    String body = "{'input': [{'k': 'a'}, {'k': 'b'}], 'store': true}";
    JsonNode first = call(REQUEST, body, "Idempotency-Key: 1").json().at("/data/data");
    long time = first.at("/0/ts").asLong();
    assertThat(time).isBetween(before, System.currentTimeMillis());
    awaitNextMillisecond();
    assertThat(call(REQUEST, body, "Idempotency-Key: 1").rows()).isEqualTo(first.toString());
    assertThat(sql("SELECT ts FROM t")).isEqualTo("[[" + time + "],[" + time + "]]");
    for (int i = 0; i < 5; i++) {
      awaitNextMillisecond();
      assertThat(call(INSERT, "{'value': [{'k': 'c'}]}", "Idempotency-Key: 2").status())
          .isEqualTo(200);
    }
    call(INSERT, "{'value': [{'k': 'd'}]}", "Idempotency-Key: 2").failsWith(409, "other rows");
    sql("INSERT INTO t (k) VALUES ('e')");
    assertThat(sql("SELECT count(*) FROM t WHERE ts >= " + time)).isEqualTo("[[4]]");
    assertThat(sql("SHOW CREATE TABLE t")).contains("NOT NULL DEFAULT now()");
    assertThat(sql("DESC t")).contains("'now()'");
    assertThat(call(REQUEST, "{'input': [{'k': 'a', 'TS': 1}]}").body()).contains("became now()");
    assertThat(call(REQUEST, "{'input': [{'k': 'a', 'ts': 1, 'other': 1}]}").body())
        .doesNotContain("warning");
  }

  @Test
  void anAddedTimeIsNullInOldRowsAndALinkedFileKeepsItsTime() throws IOException {
    Files.writeString(folder.resolve("files/keys.csv"), "k\na\n");
    sql("CREATE TABLE t (k string, ts timestamp DEFAULT current_timestamp())");
    call(INSERT, "{'value': [['a', 1]]}", "Idempotency-Key: 3");
    String offline = "SET @@execute_mode = 'offline'; ";
    String linked =
        sql(
            offline
                + "LOAD DATA INFILE 'keys.csv' INTO TABLE t OPTIONS (deep_copy = false); SELECT ts FROM t");
    sql("ALTER TABLE t ADD COLUMN seen timestamp DEFAULT now()");
    assertThat(call(INSERT, "{'value': [['a', 1]]}", "Idempotency-Key: 3").status()).isEqualTo(200);
    assertThat(sql("SELECT * FROM t")).isEqualTo("[['a',1,null]]");
    assertThat(linked).doesNotContain("null");
    assertThat(sql(offline + "SELECT ts, seen FROM t")).isEqualTo(linked.replace("]]", ",null]]"));
    http.sql("ALTER TABLE t ADD COLUMN x timestamp NOT NULL DEFAULT now()")
        .failsWith(400, "cannot be NOT NULL");
    http.sql("ALTER TABLE t ADD COLUMN x bigint DEFAULT now()").failsWith(400, "now() alone");
    http.sql("ALTER TABLE t ADD COLUMN x timestamp DEFAULT (now() + 1)")
        .failsWith(400, "now() alone");
  }

  @Test
  void arraysAndMapsAreStoredServedAndRestored() {
    sql(
        "CREATE TABLE t (e array<float>, k int, ts timestamp, m map<int, array<date>> DEFAULT map(1, ['2025-03-01', NULL])); DEPLOY f OPTIONS (log = 'nested', log_rate = 1) SELECT lag(e, 1) OVER (PARTITION BY k ORDER BY ts) AS before, m FROM t");
    sql("INSERT INTO t (e, k, ts) VALUES ([1, 0.1, NULL], 1, 1), ([], 2, 1)");
    assertThat(ask("{'input': [[[2], 1, 2, {'3': [], '2': null}]], 'store': true}"))
        .isEqualTo("[[[1.0,0.1,null],{'3':[],'2':null}]]");
    assertThat(sql("CHECK DEPLOYMENT f")).contains("['before',1,0,", "['m',1,0,");
    sql("ALTER TABLE t ADD COLUMN tags array<string> NOT NULL DEFAULT ['x']");
    String query = "SELECT * FROM t ORDER BY k, ts";
    String rows = sql(query);
    assertThat(rows).startsWith("[[[1.0,0.1,null],1,1,{'1':['2025-03-01',null]},['x']],");
    assertThat(sql("SHOW CREATE TABLE t")).contains("KEY=(k)");
    JsonNode shown = http.sql("SHOW CREATE TABLE t").json().at("/data/data/0");
    sql("BACKUP TO 'nested-backup'; DROP DATABASE d CASCADE; RESTORE FROM 'nested-backup'");
    assertThat(sql(query)).isEqualTo(rows);
    sql("DROP DATABASE d CASCADE; CREATE DATABASE d; " + shown.get(shown.size() - 1).asText());
    assertThat(http.sql("SHOW CREATE TABLE t").json().at("/data/data/0")).isEqualTo(shown);
  }

  @Test
  void elementsAreAsStrictAsSingleValues() {
    sql("CREATE TABLE t (a array<int>, m map<int, bool>)");
    call(INSERT, "{'value': [[[1, 1.5], null]]}")
        .failsWith(400, "column \"a\": element 2: expected int, and found 1.5");
    call(INSERT, "{'value': [[1, null]]}").failsWith(400, "expected array<int>");
    call(INSERT, "{'value': [[null, {'x': true}]]}").failsWith(400, "key \"x\": expected int");
    call(INSERT, "{'value': [[null, {'1': true, '1.0': false}]]}").failsWith(400, "twice");
    http.sql("INSERT INTO t (a) VALUES ([1, 1.5])")
        .failsWith(400, "is array<int> and cannot hold 1.5");
    http.sql("INSERT INTO t (m) VALUES (map(1, true, 1, false))").failsWith(400, "key twice");
    http.sql("CREATE TABLE u (k int, a array<bigint>, INDEX (KEY = k, TS = a))")
        .failsWith(400, "not array<bigint>");
    String insert =
        "{'sql': 'INSERT INTO t VALUES (?, ?)', 'mode': 'online', 'input': {'data': [[@], {'1': true}], 'schema': ['array<Int64>', 'map<int, bool>']}}";
    call("POST /dbs/d", insert.replace("@", "3000000000")).failsWith(400, "cannot hold");
    call("POST /dbs/d", insert.replace("@", "3, null")).rows();
    assertThat(sql("SELECT * FROM t")).isEqualTo("[[[3,null],{'1':true}]]");
  }
}
