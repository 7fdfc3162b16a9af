package io.windrow.core.timeline;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.ScalarType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TimelineTest {
  private static final RowLayout LAYOUT =
      new RowLayout(List.of(ScalarType.BIGINT, ScalarType.STRING));

  private static void insert(Timeline timeline, Place place, int padding) {
    timeline.insert(
        place.time(),
        place.arrival(),
        LAYOUT.encode(List.of(place.arrival(), "x".repeat(padding))),
        0);
  }

  private static List<Place> read(RowCursor cursor, Place from, boolean backwards) {
    List<Place> seen = new ArrayList<>();
    boolean found =
        backwards
            ? cursor.seekAtOrBefore(from.time(), from.arrival())
            : cursor.seekAtOrAfter(from.time(), from.arrival());
    for (; found; found = backwards ? cursor.previous() : cursor.next()) {
      if (!LAYOUT.get(cursor.data(), cursor.offset(), 0).equals(cursor.arrival())) {
        throw new AssertionError("the wrong row at " + cursor.arrival());
      }
      seen.add(new Place(cursor.time(), cursor.arrival()));
    }
    return seen;
  }

  @Test
  void behavesAsASortedSet() {
    Random random = new Random(1);
    Timeline timeline = new Timeline();
    TreeSet<Place> model = new TreeSet<>();
    for (int step = 1; step <= 20_000; step++) {
      Place place =
          new Place(random.nextInt(4) == 0 ? random.nextInt(step) / 5 - 50 : step / 5, step);
      Place existing = model.ceiling(place);
      int action = random.nextInt(2_000);
      if (action == 0) {
        timeline.removeBefore(place);
        model.headSet(place).clear();
      } else if (action < 500 && existing != null) {
        assertThat(timeline.remove(existing.time(), existing.arrival()))
            .isEqualTo(model.remove(existing));
      } else {
        insert(timeline, place, random.nextInt(200) == 0 ? 20_000 : random.nextInt(200));
        insert(timeline, place, 0);
        model.add(place);
      }
      if (step % 100 == 0) {
        int newest = 1 + random.nextInt(300);
        Place first = timeline.newest(newest);
        assertThat(model.tailSet(first)).hasSize(Math.min(newest, model.size()));
        assertThat(timeline.size()).isEqualTo(model.size());
        assertThat(read(timeline.cursor(Place.FIRST), place, true))
            .isEqualTo(List.copyOf(model.headSet(place, true).descendingSet()));
        assertThat(read(timeline.cursor(first), Place.FIRST, false))
            .isEqualTo(List.copyOf(model.tailSet(first)));
        assertThat(read(timeline.cursor(first), new Place(Long.MAX_VALUE, 0), true))
            .isEqualTo(List.copyOf(model.tailSet(first, true).descendingSet()));
      }
    }
  }

  @Test
  void readersSeeEveryStableRowOnceWhileTheWriterSplitsAndRemovesAroundThem() throws Exception {
    Timeline timeline = new Timeline();
    List<Place> stable = LongStream.range(1, 500).mapToObj(i -> new Place(10 * i, 2 * i)).toList();
    stable.forEach(place -> insert(timeline, place, 300));
    AtomicBoolean writing = new AtomicBoolean(true);
    ExecutorService threads = Executors.newFixedThreadPool(3);
    List<Future<?>> readers =
        IntStream.range(0, 3)
            .<Future<?>>mapToObj(
                reader ->
                    threads.submit(
                        () -> {
                          do {
                            List<Place> seen =
                                reader == 0
                                    ? read(timeline.cursor(Place.FIRST), Place.FIRST, false)
                                    : Lists.reverse(
                                        read(
                                            timeline.cursor(Place.FIRST),
                                            new Place(Long.MAX_VALUE, 0),
                                            true));
                            assertThat(seen).isSorted();
                            assertThat(
                                    seen.stream()
                                        .filter(place -> place.arrival() % 2 == 0)
                                        .toList())
                                .isEqualTo(stable);
                          } while (writing.get());
                        }))
            .toList();
    Random random = new Random(2);
    Deque<Place> passing = new ArrayDeque<>();
    for (int i = 0; i < 200_000; i++) {
      passing.add(new Place(random.nextInt(5_000), 2L * i + 1));
      insert(timeline, passing.getLast(), random.nextInt(2_000));
      while (passing.size() > (i % 5_000 == 0 ? 0 : 2_000)) {
        timeline.remove(passing.element().time(), passing.remove().arrival());
      }
    }
    writing.set(false);
    for (Future<?> reader : readers) {
      reader.get();
    }
    threads.shutdown();
  }
}
