package io.windrow.cluster.founding;

import static io.windrow.cluster.founding.Silence.Verdict.BEATING;
import static io.windrow.cluster.founding.Silence.Verdict.SILENT;
import static io.windrow.cluster.founding.Silence.Verdict.UNSURE;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class SilenceTest {
  private final Silence silence = new Silence(Duration.ofNanos(100));

  private Silence.Verdict read(String beat, long at) {
    return silence.read(List.of(beat), at, at + 1);
  }

  @Test
  void aNewKeyspaceNeedsNoWait() {
    assertThat(silence.read(List.of(), 0, 1)).isEqualTo(SILENT);
  }

  @Test
  void theWaitCountsFromTheLastChange() {
    assertThat(List.of(read("a", 0), read("a", 90), read("b", 95), read("b", 190), read("b", 200)))
        .containsExactly(UNSURE, UNSURE, BEATING, UNSURE, SILENT);
  }

  @Test
  void timeInWhichCassandraFailedDoesNotCount() {
    read("a", 0);
    silence.unreadable();
    assertThat(List.of(read("a", 150), read("a", 240), read("a", 260)))
        .containsExactly(UNSURE, UNSURE, SILENT);
  }

  @Test
  void timeInWhichCassandraStalledDoesNotCount() {
    read("a", 0);
    assertThat(List.of(silence.read(List.of("a"), 10, 150), read("a", 160), read("a", 260)))
        .containsExactly(UNSURE, UNSURE, SILENT);
  }
}
