package io.windrow.offline.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import io.windrow.core.row.RowLayout;
import io.windrow.core.timeline.KeptChange;
import io.windrow.core.type.ScalarType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HistoryTest {
  @TempDir Path folder;

  private static KeptChange written(long stamp) {
    return KeptChange.written(
        stamp, new RowLayout(List.of(ScalarType.BIGINT)).encode(List.of(stamp)), 0);
  }

  private static List<Long> stamps(History history) {
    List<Long> stamps = new ArrayList<>();
    history.read(1, change -> stamps.add(change.stamp()));
    return stamps;
  }

  @Test
  void anEntryIsReadOnceHoweverOftenItWasFiledAndMerged() throws IOException {
    History history = new History(folder, true);
    for (long file = 0; file < 30; file++) {
      history.add(
          1,
          LongStream.range(10 * file, 10 * file + 25).mapToObj(HistoryTest::written).toList()
              ::forEach);
      history.compact(1);
    }
    assertThat(stamps(history)).isEqualTo(LongStream.range(0, 315).boxed().toList());
    assertThat(MoreFiles.listFiles(folder.resolve("1"))).hasSizeLessThan(8);
  }

  @Test
  void aDeletionFollowsItsRowAndTheFirstOfTwoCounts() {
    History history = new History(folder, false);
    history.add(1, List.of(KeptChange.deleted(5, 200))::forEach);
    history.add(1, List.of(KeptChange.truncated(9, 300), KeptChange.deleted(5, 100))::forEach);
    history.add(1, List.of(written(5))::forEach);
    List<Long> moments = new ArrayList<>();
    history.read(1, change -> moments.add(change.deletedAt()));
    assertThat(moments).containsExactly(300L, KeptChange.NEVER, 100L);
  }

  @Test
  void whatIsRemovedDoesNotComeBackFromAMergeBesideIt() {
    History history = new History(folder, true);
    LongStream.range(0, 8).forEach(stamp -> history.add(1, List.of(written(stamp))::forEach));
    AtomicBoolean first = new AtomicBoolean(true);
    history.retain(
        1,
        change -> {
          if (first.getAndSet(false)) {
            new History(folder, true).compact(1);
          }
          return change.stamp() % 2 == 0;
        });
    assertThat(stamps(history)).containsExactly(0L, 2L, 4L, 6L);
  }

  @Test
  void aDamagedFileIsNamed() throws IOException {
    History history = new History(folder, false);
    history.add(1, List.of(written(1))::forEach);
    Path file = MoreFiles.listFiles(folder.resolve("1")).get(0);
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 30));
    assertThatThrownBy(() -> stamps(history)).hasMessageContaining(file + " is damaged");
  }
}
