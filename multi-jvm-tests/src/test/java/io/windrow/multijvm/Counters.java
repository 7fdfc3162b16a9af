package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Rows with a primary key, which any node of a cluster replaces beside its faults. Each write
 * raises all of them, and moves them to other keys of their second index.
 */
final class Counters {
  private static final int ROWS = 12;

  private final Set<Long> acknowledged = new HashSet<>();
  private long sent;

  Counters(Api api) {
    api.sql(
        "CREATE TABLE counters (id int PRIMARY KEY, place bigint, n bigint, seen timestamp DEFAULT now(), INDEX (KEY=place)) OPTIONS (known_at='seen', keep_history=true)");
  }

  /** {@code put} says whether the rows were acknowledged. For one thread. */
  void raise(Predicate<Object> put) {
    long n = ++sent;
    if (put.test(
        Map.of(
            "value",
            IntStream.range(0, ROWS)
                .mapToObj(id -> Map.of("id", id, "place", (id + n) % ROWS, "n", n))
                .toList()))) {
      acknowledged.add(n);
    }
  }

  /** Both indexes have one version of each row, and the history has each acknowledged one once. */
  void check(Api api) {
    String places =
        IntStream.range(0, ROWS)
            .mapToObj(Integer::toString)
            .collect(Collectors.joining(",", " WHERE place IN (", ")"));
    Child.await(
        "the counters' indexes to agree",
        () ->
            api.sql("SELECT id, n FROM counters ORDER BY id")
                .equals(api.sql("SELECT id, n FROM counters" + places + " ORDER BY id")));
    assertThat(api.sql("SELECT count(*), distinct_count(id) FROM counters"))
        .containsExactly(List.of((long) ROWS, (long) ROWS));
    List<List<Long>> versions = api.sql("offsync", "SELECT id, n FROM counters").numbers();
    assertThat(versions).doesNotHaveDuplicates();
    Multiset<Long> kept = HashMultiset.create(Lists.transform(versions, version -> version.get(1)));
    assertThat(acknowledged).isNotEmpty().allMatch(n -> kept.count(n) == ROWS);
    assertThat(api.sql("offsync", "SELECT sum(n) FROM counters").numbers())
        .isEqualTo(api.sql("SELECT sum(n) FROM counters"));
  }
}
