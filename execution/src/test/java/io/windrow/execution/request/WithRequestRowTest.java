package io.windrow.execution.request;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.timeline.RowCursor;
import io.windrow.core.type.ScalarType;
import io.windrow.execution.frame.Probe;
import io.windrow.execution.order.RowList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

class WithRequestRowTest {
  private static final RowLayout LAYOUT = new RowLayout(List.of(ScalarType.BIGINT));

  @Test
  void itMovesAsIfTheRequestRowWereStoredLast() {
    Random random = new Random(5);
    for (int round = 0; round < 2_000; round++) {
      RowList stored = new RowList();
      for (long arrival = random.nextInt(6); arrival > 0; arrival--) {
        stored.add(LAYOUT.encode(List.of(arrival)), 0, random.nextInt(4), arrival, 0);
      }
      long time = random.nextInt(4);
      byte[] request = LAYOUT.encode(List.of(-1L));
      Probe probe =
          Probe.of(0, 0, Probe.NOTHING_REPLACED, new RowWriter(new RowLayout(List.of())))
              .withRequestRow(request, 0, 1, 99)
              .withRequestRow(request, 0, 0, time);
      RowCursor actual =
          WithRequestRow.of(stored.size() == 0 ? null : stored.sorted().cursor(), probe, 0);
      stored.add(request, 0, time, Probe.REQUEST_ARRIVAL, 0);
      RowCursor model = stored.sorted().cursor();
      long sought = random.nextInt(5);
      long arrival = List.of(0L, 3L, Long.MAX_VALUE - 1, Long.MAX_VALUE).get(random.nextInt(4));
      Predicate<RowCursor> move =
          random.nextBoolean()
              ? rows -> rows.seekAtOrBefore(sought, arrival)
              : rows -> rows.seekAtOrAfter(sought, arrival);
      for (int steps = 0; steps < 12; steps++) {
        boolean found = move.test(model);
        assertThat(move.test(actual)).isEqualTo(found);
        if (!found) {
          break;
        }
        assertThat(
                List.of(
                    actual.time(), actual.arrival(), LAYOUT.decode(actual.data(), actual.offset())))
            .isEqualTo(
                List.of(
                    model.time(), model.arrival(), LAYOUT.decode(model.data(), model.offset())));
        move = random.nextBoolean() ? RowCursor::next : RowCursor::previous;
      }
    }
  }
}
