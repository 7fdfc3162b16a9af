package io.windrow.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.Uninterruptibles;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutesTest {
  private static final String REQUEST = "POST /dbs/d/deployments/f";
  private static final String INSERT = "PUT /dbs/d/tables/t";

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
  void define() {
    http.sql(
            "DROP DATABASE IF EXISTS d CASCADE; CREATE DATABASE d; CREATE TABLE t (k string, ts timestamp, v float); DEPLOY f SELECT k, sum(v) OVER (PARTITION BY k ORDER BY ts) AS s FROM t")
        .rows();
  }

  @Test
  void anAnswerTakesTheFormOfItsRequest() {
    assertThat(
            http.call(
                    INSERT,
                    "{\"value\": [[\"a\", \"1970-01-01T00:00:01Z\", 1.111]]}",
                    "Content-Type: application/x-www-form-urlencoded")
                .body())
        .isEqualTo("{\"code\":0,\"msg\":\"ok\"}");
    assertThat(http.call(REQUEST, "{\"input\": [[\"a\", 1000, null], [\"a\", 999, NaN]]}").body())
        .endsWith("\"data\":[[\"a\",1.111],[\"a\",NaN]]}}");
    assertThat(
            http.call(
                    REQUEST,
                    "{\"input\": [{\"v\": Infinity, \"ts\": 5, \"k\": \"b\"}], \"write_nan_and_inf_null\": true, \"need_schema\": true}")
                .json()
                .get("data"))
        .hasToString(
            "{\"version\":1,\"schema\":[{\"name\":\"k\",\"type\":\"string\"},{\"name\":\"s\",\"type\":\"float\"}],\"time_zone\":\"Z\",\"data\":[{\"k\":\"b\",\"s\":null}]}");
    assertThat(http.call("GET /dbs/d/deployments/f", "").json().at("/data/tables"))
        .hasToString("[\"t\"]");
    assertThat(
            http.call("GET /dbs/d/tables/t", "")
                .json()
                .at("/table/column_desc/1/data_type")
                .asText())
        .isEqualTo("kTimestamp");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      PUT /dbs/d/tables/t | {"value": [["a", 1, 1], ["a", 1, "x"]]} | 400 | row 2: column "v": expected float
      PUT /dbs/d/tables/t | {"value": [["a", 1, 1], ["a", 1]]} | 400 | row 2: it has 2 values, and 3 are expected
      PUT /dbs/d/tables/t | {"value": [{"kk": "a"}]} | 400 | unknown column "kk"
      PUT /dbs/d/tables/t | {"value": [["a\\ud800", 1, 1]]} | 400 | half of a character
      POST /dbs/d | {"sql": "INSERT INTO t VALUES ('\\udc00', 1, 1)"} | 400 | half of a character
      PUT /dbs/d/tables/t | {"value": [["a", 1, 1]] | 400 | not valid JSON at line 1
      PUT /dbs/d/tables/tt | {"value": []} | 404 | unknown table "tt"
      POST /dbs/d/deployments/f?version=3 | {"input": []} | 404 | has no version 3
      POST /dbs/d/deployments/f?version=x | {"input": []} | 400 | version is a number
      POST /dbs/d | {"sql": "INSERT INTO t VALUES ('a', 1, 1), ('a', 1"} | 400 | line 1:
      GET /console/..%2Fopenapi.json | '' | 404 | no such page
      """)
  void badInputIsNamedAndStoresNothing(String route, String body, int status, String cause) {
    http.call(route, body).failsWith(status, cause);
    assertThat(http.sql("SELECT * FROM t").rows()).isEqualTo("[]");
  }

  @Test
  void damagedBodiesAreTheCallersMistake() {
    List<List<String>> calls =
        List.of(
            List.of(
                INSERT,
                "{\"value\": [[\"a\\u00e9\", \"2020-01-01 10:00:00\", 1.5e3], {\"k\": null, \"ts\": -5}]}"),
            List.of(
                REQUEST,
                "{\"input\": [{\"k\": \"a\", \"ts\": 5, \"v\": -Infinity}], \"need_schema\": true}"),
            List.of(
                "POST /dbs/d",
                "{\"sql\": \"SELECT ?, ?\", \"mode\": \"online\", \"time_zone\": \"UTC\", \"input\": {\"schema\": [\"Date\", \"Int16\"], \"data\": [\"2020-01-01\", 3]}}"));
    byte[] alphabet = "[]{}\",:\\-.e09 \0\u00ff".getBytes(StandardCharsets.ISO_8859_1);
    Random random = new Random(6);
    Multiset<Integer> statuses = HashMultiset.create();
    for (int round = 0; round < 1_500; round++) {
      List<String> call = calls.get(round % calls.size());
      byte[] body = call.get(1).getBytes(UTF_8);
      body[random.nextInt(body.length)] = alphabet[random.nextInt(alphabet.length)];
      TestServer.Answer answer = http.call(call.get(0), body);
      assertThat(answer.status())
          .as("%s gave %s", new String(body, UTF_8), answer.body())
          .isIn(200, 400);
      statuses.add(answer.status());
    }
    assertThat(statuses.elementSet()).containsOnly(200, 400);
  }

  @Test
  void aRetryStoresNothingAndGetsTheFirstAnswer() {
    String body = "{\"input\": [[\"a\", 1, 2]], \"store\": true}";
    assertThat(http.call(REQUEST, body, "Idempotency-Key: 1").rows()).isEqualTo("[[\"a\",2.0]]");
    assertThat(http.call(REQUEST, body, "Idempotency-Key: 1").rows()).isEqualTo("[[\"a\",2.0]]");
    assertThat(http.call(REQUEST, body).rows()).isEqualTo("[[\"a\",4.0]]");
    http.sql("ALTER TABLE t ADD COLUMN z int DEFAULT 7; DEPLOY OR REPLACE f SELECT z FROM t")
        .rows();
    assertThat(http.call(REQUEST, body, "Idempotency-Key: 1").rows()).isEqualTo("[[\"a\",2.0]]");
    http.sql("DROP DEPLOYMENT f VERSION 1").rows();
    http.call(REQUEST, body, "Idempotency-Key: 1").failsWith(409, "are stored, once");
    assertThat(http.sql("SELECT count(*) FROM t").rows()).isEqualTo("[[2]]");
  }

  @Test
  void aRowThatIsPutIfAbsentOrSentAgainCountsOnce() {
    http.sql(
            "CREATE TABLE p (id int PRIMARY KEY, v int, seen timestamp DEFAULT now()) OPTIONS (known_at='seen'); DEPLOY g SELECT sum(v) OVER (ORDER BY id) AS s FROM p")
        .rows();
    for (int times = 0; times < 2; times++) {
      assertThat(
              http.call(
                      "POST /dbs/d/deployments/g",
                      "{\"input\": [{\"id\": 1, \"v\": 5}], \"store\": true}")
                  .rows())
          .isEqualTo("[{\"s\":5}]");
      http.call(INSERT, "{\"value\": [[\"a\", 1, 1]], \"put_if_absent\": true}").rows();
    }
    http.call(
            "PUT /dbs/d/tables/p",
            "{\"put_if_absent\": true, \"value\": [{\"id\": 1, \"v\": 6}, {\"id\": 2, \"v\": 7}]}",
            "Idempotency-Key: 1")
        .rows();
    assertThat(http.sql("SELECT count(*) FROM t UNION ALL SELECT sum(v) FROM p").rows())
        .isEqualTo("[[1],[12]]");
    assertThat(http.call("GET /dbs/d/tables/p", "").body())
        .contains("\"primary_key\":[\"id\"],\"known_at\":\"seen\",\"keep_history\":false");
  }

  @Test
  void callsThatRaceWithOneKeyGetOneAnswer() {
    for (int key = 1; key <= 10; key++) {
      String header = "Idempotency-Key: " + key;
      assertThat(
              IntStream.range(0, 4)
                  .parallel()
                  .mapToObj(
                      call ->
                          http.call(
                                  REQUEST, "{\"input\": [[\"a\", 1, 1]], \"store\": true}", header)
                              .rows()))
          .containsOnly("[[\"a\"," + key + ".0]]");
    }
  }

  @Test
  void aKeyWithOtherRowsIsRefusedWhicheverShardTheyGoTo() {
    http.call(INSERT, "{\"value\": [[\"a\", 1, 1]]}", "Idempotency-Key: 1").rows();
    for (String row :
        List.of(
            "[\"a\", 1, 2]", "[\"b\", 1, 1]", "[\"c\", 1, 1]", "[\"a\", 1, 1], [\"d\", 1, 1]")) {
      http.call(INSERT, "{\"value\": [" + row + "]}", "Idempotency-Key: 1")
          .failsWith(409, "other rows");
      http.call(REQUEST, "{\"input\": [" + row + "], \"store\": true}", "Idempotency-Key: 1")
          .failsWith(409, "other rows");
    }
    assertThat(http.sql("SELECT * FROM t").rows()).isEqualTo("[[\"a\",1,1.0]]");
  }

  @Test
  void aRetryIsRefusedOnceItsRowsWouldGoToOtherShards() {
    http.sql("CREATE TABLE u (a int, b int, INDEX by_a (KEY=a), INDEX (KEY=b))").rows();
    String rows = "{\"value\": [[1, 10], [2, 20], [3, 30]]}";
    http.call("PUT /dbs/d/tables/u", rows, "Idempotency-Key: 1").rows();
    http.sql("DROP INDEX u.by_a").rows();
    http.call("PUT /dbs/d/tables/u", rows, "Idempotency-Key: 1")
        .failsWith(409, "first index of table");
    assertThat(http.sql("SELECT count(*) FROM u").rows()).isEqualTo("[[3]]");
  }

  @Test
  void olderWritersAndDeploymentsGoOnAfterAddColumn() {
    http.call(INSERT, "{\"value\": [[\"old\", 1, 1]]}").rows();
    http.sql(
            "ALTER TABLE t ADD COLUMN z int NOT NULL DEFAULT 7; INSERT INTO t VALUES ('sql', 1, 1)")
        .rows();
    http.call(INSERT, "{\"value\": [[\"put\", 1, 1]]}").rows();
    assertThat(
            http.call(
                    REQUEST,
                    "{\"input\": [[\"short\", 1, 1], [\"long\", 1, 1, 8], {\"k\": \"named\", \"ts\": 1, \"v\": 1, \"z\": 9, \"zz\": 0}], \"store\": true}")
                .json()
                .at("/data/notes/0")
                .asText())
        .startsWith("warning: table \"t\" has no column \"zz\"");
    http.call(INSERT, "{\"value\": [[\"a\", 1]]}").failsWith(400, "it has 2 values");
    http.call(REQUEST, "{\"input\": [[\"a\", 1, 1, 1, 1]]}").failsWith(400, "it has 5 values");
    assertThat(http.sql("SELECT k, z FROM t").rows())
        .isEqualTo(
            "[[\"old\",7],[\"sql\",7],[\"put\",7],[\"short\",7],[\"long\",8],[\"named\",9]]");
  }

  @Test
  void aCallCanNameItsZoneOnEveryRoute() {
    String row = "[[\"a\", \"1970-01-01 09:00:01\", 1]]";
    http.call(INSERT, "{\"value\": " + row + ", \"time_zone\": \"Asia/Tokyo\"}").rows();
    http.call(REQUEST, "{\"input\": " + row + ", \"time_zone\": \"+09:00\", \"store\": true}")
        .rows();
    assertThat(http.sql("SELECT ts FROM t").rows()).isEqualTo("[[1000],[1000]]");
    http.call(INSERT, "{\"value\": " + row + ", \"time_zone\": \"Mars\"}")
        .failsWith(400, "unknown time zone");

    http.sql("SET @@time_zone = 'Asia/Tokyo'; DEPLOY OR REPLACE f SELECT ts, hour(ts) FROM t")
        .rows();
    assertThat(http.call(REQUEST, "{\"input\": " + row + "}").body())
        .contains("[[1000,9]]", "warning: ", "the deployment's time zone");
    assertThat(http.call(REQUEST, "{\"input\": " + row + ", \"time_zone\": \"UTC\"}").body())
        .endsWith("[[32401000,18]]}}");
  }

  @Test
  void versionsSwitchAtomicallyUnderLoadAndCanBePinnedAndRolledBack() {
    String body = "{\"input\": [[\"a\", 1, 1]]}";
    CompletableFuture<Void> replacing =
        CompletableFuture.runAsync(
            () ->
                IntStream.rangeClosed(2, 12)
                    .forEach(
                        n ->
                            http.sql(
                                    "DEPLOY OR REPLACE f SELECT k, "
                                        + n
                                        + " + 0 * sum(v) OVER (PARTITION BY k) FROM t")
                                .rows()));
    int last = 1;
    do {
      TestServer.Answer answer =
          http.call(REQUEST, "{\"input\": [[\"a\", 1, 1]], \"need_schema\": true}");
      int version = answer.json().at("/data/version").asInt();
      assertThat(answer.rows()).isEqualTo("[[\"a\"," + version + ".0]]");
      assertThat(version).isGreaterThanOrEqualTo(last);
      last = version;
    } while (!replacing.isDone());
    replacing.join();
    assertThat(http.call(REQUEST + "?version=3", body).rows()).isEqualTo("[[\"a\",3.0]]");
    http.sql("DROP DEPLOYMENT f VERSION 11; ROLLBACK DEPLOYMENT f").rows();
    assertThat(http.call(REQUEST, body).rows()).isEqualTo("[[\"a\",10.0]]");
    http.sql("DROP DEPLOYMENT f VERSION 10").failsWith(409, "is the current one");
    assertThat(http.sql("ROLLBACK DEPLOYMENT f TO VERSION 12; CALL f('a', 1, 1)").rows())
        .isEqualTo("[[\"a\",12.0]]");
    assertThat(http.call("GET /metrics", "").body()).contains("deployment=\"f\"");
    http.sql("DROP DEPLOYMENT f; DROP TABLE t").rows();
    assertThat(http.call("GET /metrics", "").body()).doesNotContain("deployment=\"f\"");
  }

  @Test
  void aStatementCanBeCancelled() {
    http.call(
            INSERT,
            IntStream.range(0, 200_000)
                .mapToObj(row -> "[\"a\"," + row + ",1]")
                .collect(joining(",", "{\"value\":[", "]}")))
        .rows();
    CompletableFuture<TestServer.Answer> slow =
        CompletableFuture.supplyAsync(
            () ->
                http.call(
                    "POST /dbs/d",
                    "{\"id\": \"x\", \"sql\": \"SELECT count_where(v, ts < at(ts, 0)) OVER (PARTITION BY k ORDER BY ts) FROM t\"}"));
    do {
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(500));
      assertThat(http.call(REQUEST, "{\"input\": [[\"b\", 1, 1]]}").rows())
          .isEqualTo("[[\"b\",1.0]]");
    } while (http.call("DELETE /statements/x", "").status() != 200 && !slow.isDone());
    slow.join().failsWith(409, "cancelled");
  }

  /** A route of a release stays in released-routes.txt for good. */
  @Test
  void theDescriptionListsExactlyTheRoutesAndNoReleasedOneIsGone() throws IOException {
    assertThat(
            http.call("GET /openapi.json", "").json().get("paths").properties().stream()
                .flatMap(
                    path ->
                        path.getValue().properties().stream()
                            .map(
                                method ->
                                    Ascii.toUpperCase(method.getKey()) + " " + path.getKey())))
        .containsExactlyInAnyOrderElementsOf(http.server.routes());
    assertThat(http.server.routes())
        .containsExactlyInAnyOrderElementsOf(
            Files.readAllLines(Path.of("src/test/released-routes.txt")));
  }

  @Test
  void theDashboardAsksOnlyForMetricsAndLabelsThatExist() throws IOException {
    assertThat(http.call(REQUEST, "{\"input\": [[\"a\", 1, 1]]}").rows())
        .isEqualTo("[[\"a\",1.0]]");
    List<String> lines = http.call("GET /metrics", "").body().lines().toList();
    List<String> queries =
        TestServer.JSON.readTree(new File("../ops/grafana/windrow.json")).findValuesAsText("expr");
    assertThat(queries)
        .hasSizeGreaterThan(12)
        .allSatisfy(
            query -> {
              String metric =
                  Pattern.compile("(windrow|jvm)_\\w+")
                      .matcher(query)
                      .results()
                      .findFirst()
                      .orElseThrow()
                      .group();
              List<String> labels =
                  Pattern.compile("by \\(([^)]*)\\)")
                      .matcher(query)
                      .results()
                      .flatMap(by -> Splitter.on(", ").splitToStream(by.group(1)))
                      .filter(label -> !label.equals("instance"))
                      .toList();
              assertThat(lines)
                  .as(query)
                  .anyMatch(
                      line ->
                          line.matches(metric + "[{ ].*")
                              && labels.stream().allMatch(label -> line.contains(label + "=\"")));
            });
  }
}
