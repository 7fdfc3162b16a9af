package io.windrow.aggregator;

import com.google.common.collect.Iterables;
import io.windrow.compiler.SqlCompiler;
import io.windrow.compiler.bind.Environment;
import io.windrow.compiler.syntax.Expression.Call;
import io.windrow.compiler.syntax.Statement;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Database;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.catalog.TableColumn;
import io.windrow.core.catalog.Ttl;
import io.windrow.core.row.Key;
import io.windrow.core.row.Page;
import io.windrow.core.timeline.ChangeFeed;
import io.windrow.core.timeline.Fragment;
import io.windrow.core.timeline.LiveHistory;
import io.windrow.core.timeline.Place;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.timeline.Timeline;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.order.RowList;
import io.windrow.execution.plan.RequestPlan;
import io.windrow.execution.request.KeyStore;
import io.windrow.execution.request.RequestDriver;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * One key of tables {@code t} and {@code u}, with an aggregator that runs only when the test says
 * so.
 */
final class OneKey implements LiveHistory {
  private static final SqlCompiler COMPILER = new SqlCompiler();
  private static final Database DATABASE = new Database(1, "d");
  private static final List<Table> TABLES = List.of(table(0, "t"), table(1, "u"));
  private static final Catalog CATALOG = new Catalog(List.of(DATABASE), TABLES, List.of());

  final List<Timeline> timelines = List.of(new Timeline(), new Timeline());
  final Place[] firstVisible = {Place.FIRST, Place.FIRST};
  final PreAggregation preAggregation;
  private final Set<LongFrame> woken = new LinkedHashSet<>();
  private final Set<LongFrame> known = new LinkedHashSet<>();
  private final ChangeFeed changes = new ChangeFeed();
  private final RequestPlan plan;
  private final Fragment accelerated;
  private long arrival;

  OneKey(String sql, Settings settings) {
    plan =
        COMPILER.request(
            ((Statement.Select) COMPILER.parse(sql).get(0).statement()).query(),
            new Environment(CATALOG, "d", ZoneOffset.UTC));
    preAggregation = new PreAggregation(settings, List.<Consumer<LongFrame>>of(woken::add));
    accelerated =
        preAggregation.accelerate(
            Iterables.getOnlyElement(plan.fragments()), PreAggregation.Demand.DEPLOYED);
  }

  private static Table table(long id, String name) {
    return new Table(
        id,
        DATABASE,
        name,
        List.of(
            new TableColumn("k", ScalarType.INT),
            new TableColumn("ts", ScalarType.BIGINT),
            new TableColumn("v", ScalarType.DOUBLE),
            new TableColumn("n", ScalarType.INT)),
        List.of(new Index(id, "i", List.of("k"), "ts", "Z", Ttl.NONE, true)),
        Map.of());
  }

  private static byte[] row(long time, Double v, int n) {
    return TABLES.get(0).layout().encode(Arrays.asList(0, time, v, n));
  }

  Place insert(int table, long time, Double v, int n) {
    Place place = new Place(time, ++arrival);
    timelines.get(table).insert(time, arrival, row(time, v, n), 0);
    changes.publish(table, place, place);
    return place;
  }

  void delete(int table, Place place) {
    timelines.get(table).remove(place.time(), place.arrival());
    changes.publish(table, place, place);
  }

  /**
   * Removes the expired rows. Afterwards even an older row is visible, as it is under a TTL by
   * count after a delete.
   */
  void removeExpired(int table) {
    timelines
        .get(table)
        .removeBefore(firstVisible[table])
        .ifPresent(first -> changes.publish(table, first, firstVisible[table]));
    firstVisible[table] = Place.FIRST;
  }

  List<Object> request(long time) {
    return request(accelerated, time);
  }

  List<Object> scan(long time) {
    return request(plan.fragments().get(0), time);
  }

  private List<Object> request(Fragment fragment, long time) {
    KeyStore store =
        new KeyStore() {
          @Override
          public CompletableFuture<List<byte[]>> evaluate(
              long databaseId, Key key, List<Call> calls) {
            return CompletableFuture.completedFuture(
                List.of(fragment.evaluate(OneKey.this, calls.get(0).probe().data())));
          }

          @Override
          public CompletableFuture<RowList> fetch(
              RequestPlan.Read read, Key key, long from, long to, long limit) {
            throw new AssertionError();
          }
        };
    return plan.output()
        .layout()
        .decode(
            new RequestDriver(plan, store).request(new Page(row(time, 2.5, 3), 1)).join().data(),
            0);
  }

  void aggregate() {
    known.addAll(woken);
    List.copyOf(woken).forEach(LongFrame::catchUp);
    woken.clear();
  }

  void review() {
    known.removeIf(frame -> !frame.review());
  }

  Ledger ledger() {
    return preAggregation.ledger();
  }

  @Override
  public RowCursor open(long indexId) {
    return timelines.get((int) indexId).cursor(firstVisible[(int) indexId]);
  }

  @Override
  public Table table(long tableId) {
    return TABLES.get((int) tableId);
  }

  @Override
  public ChangeFeed changes() {
    return changes;
  }
}
