package io.windrow.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
  @TempDir static Path folder;
  private static TestServer http;
  private static final Map<String, String> TOKENS = new HashMap<>();

  @BeforeAll
  static void start() throws IOException {
    http = new TestServer(folder, "");
    http.sql(
            "CREATE DATABASE d; CREATE DATABASE other; CREATE TABLE other.secrets (k int); CREATE VIEW other.shown AS SELECT 1; CREATE TABLE t (k int); DEPLOY f SELECT k FROM t")
        .rows();
  }

  @AfterAll
  static void stop() {
    http.close();
  }

  @Test
  void aPageFromElsewhereCannotDriveANodeWithoutTokens(@TempDir Path own) throws IOException {
    try (TestServer open =
        new TestServer(own, "windrow.http.allowed-hosts = [features.internal]")) {
      String here = "localhost:" + open.server.port();
      open.sql("CREATE DATABASE d", "Origin: https://evil.example")
          .failsWith(403, "another origin");
      open.sql("CREATE DATABASE d", "Origin: null").failsWith(403, "another origin");
      open.sql("CREATE DATABASE d", "Host: " + here, "Origin: http://localhost:1")
          .failsWith(403, "another origin");
      open.sql("CREATE DATABASE d", "Host: evil.example", "Origin: http://evil.example")
          .failsWith(403, "allowed-hosts");
      assertThat(open.sql("SHOW DATABASES", "Host: " + here, "Origin: http://" + here).rows())
          .isEqualTo("[]");
      assertThat(open.sql("SHOW DATABASES", "Host: features.internal").rows()).isEqualTo("[]");
      assertThatThrownBy(() -> new HttpServer(open.node, "0.0.0.0", 0))
          .hasMessageContaining("--insecure");
      open.sql("CREATE TOKEN first GRANT serve ON *").failsWith(409, "nobody to manage");
    }
  }

  private static String bearer(String role) {
    if (TOKENS.isEmpty()) {
      TOKENS.put(
          "root",
          http.sql("CREATE TOKEN root GRANT admin ON *").json().at("/data/data/0/0").asText());
    }
    if (!TOKENS.containsKey(role)) {
      TOKENS.put(
          role,
          http.sql("CREATE TOKEN " + role + " GRANT " + role + " ON d", bearer("root"))
              .json()
              .at("/data/data/0/0")
              .asText());
    }
    return "Authorization: Bearer " + TOKENS.get(role);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      serve | POST /dbs/d/deployments/f | {"input": [[1]]}
      serve | GET /dbs/d/tables/t | {}
      serve | sql | CALL f(1)
      write | POST /dbs/d/deployments/f | {"input": [[1]], "store": true}
      write | PUT /dbs/d/tables/t | {"value": [[1]]}
      write | sql | SELECT * FROM t
      write | sql | DELETE FROM t WHERE k = 1
      admin | sql | ERASE FROM t WHERE k = 1
      admin | sql | SELECT k FROM t CONFIG (values = (1))
      admin | sql | TRUNCATE t
      admin | sql | DEPLOY OR REPLACE f SELECT k FROM t
      root | GET /dbs/other/tables | {}
      root | GET /metrics | {}
      root | sql | SELECT * FROM other.secrets
      root | sql | SELECT * FROM t LAST JOIN other.secrets AS s ON t.k = s.k
      root | sql | DEPLOY leak SELECT s.k FROM t LAST JOIN other.secrets AS s ON t.k = s.k
      root | sql | EXPLAIN SELECT * FROM other.secrets
      root | sql | SELECT * FROM Other.Secrets
      root | sql | SELECT (SELECT max(k) FROM other.secrets) FROM t
      root | sql | INSERT INTO t SELECT * FROM other.secrets
      root | sql | CREATE TABLE copied AS SELECT * FROM other.secrets
      root | sql | CREATE OR REPLACE VIEW seen AS SELECT * FROM other.secrets
      root | sql | SELECT * FROM other.shown
      admin | sql | CREATE OR REPLACE VIEW own AS SELECT * FROM t
      root | sql | USE other; SHOW TABLES
      root | sql | INSERT INTO other.secrets VALUES (1)
      root | sql | SELECT * FROM t INTO OUTFILE 'out.csv'
      root | sql | DEPLOY logged OPTIONS (log='logs') SELECT k FROM t
      root | sql | CREATE DATABASE third
      root | sql | CREATE TOKEN more GRANT admin ON *
      root | sql | SET GLOBAL job_timeout = 1
      root | sql | SHOW JOBS
      root | sql | BACKUP TO 'backup'
      """)
  void eachCallNeedsItsRole(String least, String route, String body) {
    Function<String, TestServer.Answer> call =
        header -> route.equals("sql") ? http.sql(body, header) : http.call(route, body, header);
    List<String> roles = List.of("serve", "write", "admin", "root");
    roles.forEach(AccessTest::bearer);
    call.apply("X-None: 1").failsWith(401, "needs a token");
    call.apply(bearer("root") + "x").failsWith(401, "not known");
    for (String role : roles.subList(0, roles.indexOf(least))) {
      TestServer.Answer refusal = call.apply(bearer(role));
      // A query does not see a database in which the caller lacks the role.
      assertThat(refusal.status() + " " + refusal.json().get("msg").asText())
          .as(role)
          .matches("403 .*this needs the role .*|404 .*unknown database .*");
    }
    assertThat(call.apply(bearer(least)).status()).isEqualTo(200);
  }

  @Test
  void aTokenIsStoredHashedShowsOnlyItsDatabasesAndEndsWhenDropped() throws IOException {
    String secret =
        http.sql("CREATE TOKEN short GRANT serve ON d", bearer("root"))
            .json()
            .at("/data/data/0/0")
            .asText();
    assertThat(http.call("GET /dbs", "", "Authorization: Bearer " + secret).json().get("dbs"))
        .hasToString("[\"d\"]");
    assertThat(http.sql("SHOW TABLE STATUS LIKE '%'", "Authorization: Bearer " + secret).rows())
        .contains("\"t\"")
        .doesNotContain("secrets");
    StringBuilder stored = new StringBuilder();
    for (Path file : MoreFiles.listFiles(folder.resolve("files/data/journal"))) {
      stored.append(Files.readString(file, StandardCharsets.ISO_8859_1));
    }
    assertThat(
            List.of(
                stored.indexOf(Hashing.sha256().hashString(secret, UTF_8).toString()) >= 0,
                stored.indexOf(secret) >= 0))
        .containsExactly(true, false);
    http.sql("DROP TOKEN short", bearer("root")).rows();
    http.call("GET /dbs", "", "Authorization: Bearer " + secret).failsWith(401, "not known");
    assertThat(http.call("GET /health/ready", "").status()).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "../outside.csv",
        "link/outside.csv",
        "missing/../link/outside.csv",
        "../*.csv",
        "file-link.csv",
        "data/journal/CURRENT"
      })
  void pathsStayInsideTheFileRoots(String path) throws IOException {
    Path outside = Files.writeString(folder.resolve("outside.csv"), "k\n1\n");
    if (Files.notExists(folder.resolve("files/link"))) {
      Files.createSymbolicLink(folder.resolve("files/link"), folder);
      Files.createSymbolicLink(folder.resolve("files/file-link.csv"), outside);
    }
    String cause = path.startsWith("data/") ? "the node's own store" : "outside the folders";
    http.sql("LOAD DATA INFILE '" + path + "' INTO TABLE t", bearer("root")).failsWith(403, cause);
    http.sql("SELECT 2 INTO OUTFILE '" + path + "' OPTIONS (mode='overwrite')", bearer("root"))
        .failsWith(403, cause);
    assertThat(outside).hasContent("k\n1\n");
  }
}
