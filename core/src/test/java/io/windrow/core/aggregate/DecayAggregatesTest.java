package io.windrow.core.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.windrow.core.aggregate.state.Decayed;
import io.windrow.core.function.Argument;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.type.ScalarType;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DecayAggregatesTest {
  private static final Argument NUMBER = Argument.of(ScalarType.DOUBLE);
  private static final Argument TIME = Argument.of(ScalarType.BIGINT);

  private static Argument halfLife(long length) {
    return Argument.constant(ScalarType.BIGINT, length);
  }

  private static Aggregation resolve(String name, Argument... arguments) {
    return Aggregates.builtIn().resolve(name, List.of(arguments), ZoneOffset.UTC);
  }

  private static Object read(Aggregation aggregation, Accumulator state, long now) {
    RowWriter out = new RowWriter(new RowLayout(List.of(ScalarType.DOUBLE)));
    aggregation.result().write(state, now, out);
    return out.layout().get(out.finish(), 0, 0);
  }

  @Test
  void theExamplesOfTheReference() {
    Map.of("decayed_sum", 4.0, "decayed_count", 1.625)
        .forEach(
            (name, expected) -> {
              assertThat(Aggregates.builtIn().needsTime(name)).isTrue();
              Aggregation aggregation = resolve(name, NUMBER, halfLife(1), TIME);
              Decayed state = (Decayed) aggregation.state().growing().get();
              assertThat(read(aggregation, state, 0))
                  .isEqualTo(name.equals("decayed_sum") ? null : 0.0);
              state.add(8.0, 0);
              state.add(4.0, 2);
              state.add(1.0, 3);
              assertThat(read(aggregation, state, 3)).isEqualTo(expected);
            });
  }

  @Test
  void rowsAreCountedWithoutAValue() {
    Aggregation aggregation = resolve("decayed_count", halfLife(10), TIME);
    assertThat(aggregation.inputs()).containsExactly(1);
    Decayed.Sliding state = (Decayed.Sliding) aggregation.state().sliding().get();
    state.add(-7);
    state.add(3);
    state.add(13);
    state.remove(-7);
    assertThat(read(aggregation, state, 13)).isEqualTo(1.5);
  }

  @Test
  void aLoneCurrentRowGivesItsValue() {
    Random random = new Random(5);
    for (int i = 0; i < 2_000; i++) {
      Decayed state = new Decayed.Growing(1 + random.nextInt(1 << random.nextInt(30)), false);
      double value = Math.scalb(random.nextGaussian(), random.nextInt(2_000) - 1_000);
      long time = random.nextLong();
      state.add(value, time);
      assertThat(state.at(time)).isEqualTo(value);
    }
  }

  @Test
  void aLongRunFollowsTheDefinitionInBoundedRoom() {
    Random random = new Random(6);
    Decayed.Growing state = new Decayed.Growing(70, false);
    double expected = 0;
    long time = -100_000;
    for (int i = 0; i < 20_000; i++) {
      int gap = random.nextInt(100);
      double value = 1 + random.nextDouble();
      time += gap;
      expected = expected * StrictMath.pow(2, -gap / 70.0) + value;
      state.add(value, time);
      assertThat(state.at(time)).isCloseTo(expected, withinPercentage(1e-11));
    }
    assertThat(state.footprint()).isLessThan(2_000);
    assertThat(state.at(Long.MAX_VALUE)).isZero();
  }

  @Test
  void aHalfLifeIsAPositiveWholeConstant() {
    for (Argument bad :
        List.of(halfLife(0), halfLife(-1), Argument.constant(ScalarType.DOUBLE, 1.5))) {
      assertThatThrownBy(() -> resolve("decayed_sum", NUMBER, bad, TIME))
          .hasMessageContaining("a half-life must be");
    }
    assertThatThrownBy(() -> resolve("decayed_sum", NUMBER, TIME, TIME))
        .hasMessageContaining("must be a constant");
  }
}
