package io.windrow.core.memory;

import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
  private static final long MEGABYTE = 1 << 20;
  private final MemoryBudget budget = new MemoryBudget(8 * MEGABYTE);

  private static ErrorCode refusal(Runnable step) {
    return Assertions.catchThrowableOfType(WindrowException.class, step::run).code();
  }

  @Test
  void largeCallsLeaveRoomForSmallOnesAndOneThatCanNeverFitIsToldSo() {
    try (Reservation large = budget.open();
        Reservation other = budget.open();
        Reservation small = budget.open()) {
      assertThat(refusal(() -> large.grow(7 * MEGABYTE + 1))).isEqualTo(ErrorCode.LIMIT_EXCEEDED);
      large.grow(7 * MEGABYTE);
      assertThat(refusal(() -> other.grow(MEGABYTE / 2))).isEqualTo(ErrorCode.OVERLOADED);
      assertThat(refusal(() -> other.await(MEGABYTE / 2, Duration.ofMillis(20))))
          .isEqualTo(ErrorCode.OVERLOADED);
      small.grow(1_000);
      CompletableFuture<Void> waiting =
          CompletableFuture.runAsync(() -> other.await(MEGABYTE, Duration.ofMinutes(1)));
      large.shrink(2 * MEGABYTE);
      waiting.join();
      assertThat(budget.used()).isEqualTo(6 * MEGABYTE + 1_000);
    }
    assertThat(budget.used()).isZero();
  }

  @Test
  void aStragglerOfACallThatHasEndedTakesNothing() {
    Reservation ended = budget.open();
    ended.close();
    assertThat(refusal(() -> ended.grow(1))).isEqualTo(ErrorCode.CANCELLED);
    assertThat(budget.used()).isZero();
  }

  @Test
  void aPartIsBoundByItsOwnSizeAndByTheWhole() {
    MemoryBudget part = budget.part(3 * MEGABYTE);
    assertThat(part.take(4 * MEGABYTE)).isFalse();
    budget.overdraw(5 * MEGABYTE);
    assertThat(part.take(3 * MEGABYTE)).isFalse();
    assertThat(part.take(2 * MEGABYTE)).isTrue();
    assertThat(List.of(part.used(), budget.used())).containsExactly(2 * MEGABYTE, 7 * MEGABYTE);
  }
}
