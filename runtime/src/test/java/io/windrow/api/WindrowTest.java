package io.windrow.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.Streams;
import com.google.common.reflect.ClassPath;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WindrowTest {
  @TempDir Path folder;

  @Test
  void anEmbeddedNodeTakesAndGivesJavaValues() {
    Instant noon = Instant.parse("2024-05-01T12:00:00Z");
    try (Windrow windrow = Windrow.open(folder)) {
      windrow.execute(
          "d",
          "CREATE DATABASE d; CREATE TABLE t (k bigint NOT NULL, ts timestamp, day date, h smallint); DEPLOY f SELECT sum(h) OVER (PARTITION BY k ORDER BY ts) AS s, [day] FROM t");
      windrow.insert("d", "t", List.of(Arrays.asList(1, noon, null, 5)));
      assertThatThrownBy(
              () ->
                  windrow.insert(
                      "d",
                      "t",
                      List.of(
                          List.of(1, 0L, LocalDate.EPOCH, 1),
                          List.of(1, 0L, LocalDate.EPOCH, 40_000))))
          .isInstanceOfSatisfying(
              WindrowFailure.class, failure -> assertThat(failure.code()).isEqualTo(1003))
          .hasMessage("row 2: column \"h\" is smallint, and cannot take 40000");
      assertThatThrownBy(() -> Windrow.open(folder))
          .isInstanceOf(WindrowFailure.class)
          .hasMessageContaining("another Windrow node is using");
    }
    try (Windrow windrow = Windrow.open(folder, Map.of("windrow.max-memory-mb", 50))) {
      Rows features =
          windrow.features("d", "f", 1, List.of(List.of(1L, noon, LocalDate.EPOCH, (short) 2)));
      assertThat(features.types()).containsExactly("bigint", "array<date>");
      assertThat(features.values()).containsExactly(List.of(7L, List.of(LocalDate.EPOCH)));
      assertThat(windrow.execute("d", "SELECT ts, ? FROM t WHERE ts = ?", null, noon).values())
          .containsExactly(Arrays.asList(noon, null));
    }
  }

  @Test
  void listsArraysAndMapsAreValuesAndSurviveARestart() {
    try (Windrow windrow = Windrow.open(folder)) {
      windrow.execute(
          "d",
          "CREATE DATABASE d; CREATE TABLE t (k int, e array<float>, m map<date, smallint>, ts timestamp DEFAULT now())");
      windrow.insert(
          "d", "t", List.of(List.of(1, new double[] {0.5}, Map.of(LocalDate.EPOCH, 1), 0L)));
      assertThatThrownBy(
              () -> windrow.insert("d", "t", List.of(List.of(1, List.of("x"), Map.of(), 0L))))
          .hasMessageContaining("is array<float>, and cannot take [x]");
    }
    try (Windrow windrow = Windrow.open(folder)) {
      windrow.execute(
          "d", "INSERT INTO t (k, e, m) VALUES (2, ?, ?)", Arrays.asList(1, null), Map.of());
      assertThat(windrow.execute("d", "SELECT e, m, ts > 0 FROM t ORDER BY k").values())
          .containsExactly(
              List.of(List.of(0.5f), Map.of(LocalDate.EPOCH, (short) 1), false),
              List.of(Arrays.asList(1f, null), Map.of(), true));
    }
  }

  /**
   * A line of released-api.txt stays for good, and whatever becomes public has to be added to it.
   */
  @Test
  void thePublicApiIsThatOfTheReleases() throws IOException {
    List<String> signatures =
        ClassPath.from(getClass().getClassLoader()).getAllClasses().stream()
            .filter(info -> info.getName().startsWith("io.windrow.api."))
            .<Class<?>>map(ClassPath.ClassInfo::load)
            .filter(type -> Modifier.isPublic(type.getModifiers()))
            .flatMap(
                type ->
                    Streams.concat(
                        Stream.of(type.toGenericString()),
                        Arrays.stream(type.getConstructors())
                            .map(constructor -> constructor.toGenericString()),
                        Arrays.stream(type.getFields()).map(field -> field.toGenericString()),
                        Arrays.stream(type.getDeclaredMethods())
                            .map(method -> method.toGenericString())
                            .filter(text -> text.startsWith("public"))))
            .sorted()
            .toList();
    assertThat(signatures)
        .containsExactlyElementsOf(Files.readAllLines(Path.of("src/test/released-api.txt")));
  }
}
