package io.windrow.offline;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.windrow.compiler.SqlCompiler;
import io.windrow.core.row.Key;
import io.windrow.core.row.Page;
import io.windrow.core.row.RowLayout;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.request.KeyStore;
import io.windrow.execution.request.RequestDriver;
import io.windrow.offline.backfill.Script;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a request sends for rows that have columns in common. */
class SharedLookUpsTest {
  @Test
  void aLookUpThatRepeatsTheOneBeforeIsNotSent() {
    SqlCompiler compiler = new SqlCompiler();
    Script script =
        Script.parse(
            compiler,
            "CREATE TABLE t (k string, ts timestamp, v int, item int, INDEX (KEY = k, TS = ts)); CREATE TABLE items (item int, price int); SELECT t.item, sum(v) OVER w, price FROM t LAST JOIN items ON t.item = items.item WINDOW w AS (PARTITION BY k ORDER BY ts)",
            ZoneOffset.UTC);
    RequestPlan plan = compiler.request(script.query(), script.environment());
    Multiset<Integer> sent = HashMultiset.create();
    KeyStore store =
        new KeyStore() {
          @Override
          public CompletableFuture<List<byte[]>> evaluate(
              long databaseId, Key key, List<KeyStore.Call> calls) {
            calls.forEach(call -> sent.add(call.fragment()));
            return CompletableFuture.completedFuture(
                calls.stream().map(call -> new byte[0]).toList());
          }

          @Override
          public CompletableFuture<RowList> fetch(
              RequestPlan.Read read, Key key, long from, long to, long limit) {
            throw new AssertionError("all runs at keys");
          }
        };
    RowLayout layout = script.table("t").layout();
    Page rows =
        Page.of(
            IntStream.range(0, 100)
                .mapToObj(item -> layout.encode(List.of("a", 5L, item < 60 ? 1 : 2, item)))
                .toList());
    assertThat(new RequestDriver(plan, store).request(rows).join().rowCount()).isEqualTo(100);
    assertThat(sent.entrySet()).map(Multiset.Entry::getCount).containsExactlyInAnyOrder(2, 100);
  }
}
