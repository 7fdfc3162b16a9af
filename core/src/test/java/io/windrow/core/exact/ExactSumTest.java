package io.windrow.core.exact;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ExactSumTest {
  private static double sum(double... values) {
    ExactSum sum = new ExactSum();
    Arrays.stream(values).forEach(value -> sum.add(value, 1));
    return sum.round(false);
  }

  @Test
  void losesNothingToCancellationOverflowOrUnderflow() {
    assertThat(sum(1e16, 1, -1e16)).isEqualTo(1);
    assertThat(sum(1e308, 1e308, -1e308)).isEqualTo(1e308);
    assertThat(sum(1e308, 1e308)).isEqualTo(Double.POSITIVE_INFINITY);
    assertThat(sum(1e300, Double.MIN_VALUE, -1e300)).isEqualTo(Double.MIN_VALUE);
    assertThat(sum(1, 0x1p-53)).isEqualTo(1);
    assertThat(sum(1, 0x1p-53, 0x1p-900)).isEqualTo(Math.nextUp(1.0));
    assertThat(sum(-1, -0x1p-53, -0x1p-900)).isEqualTo(Math.nextDown(-1.0));
  }

  @Test
  void nanAndInfinitiesStopMatteringOnceRemoved() {
    ExactSum sum = new ExactSum();
    java.util.stream.DoubleStream.of(2, Double.NaN, Double.NEGATIVE_INFINITY)
        .forEach(value -> sum.add(value, 1));
    assertThat(sum.round(false)).isNaN();
    sum.add(Double.NaN, -1);
    assertThat(sum.round(false)).isEqualTo(Double.NEGATIVE_INFINITY);
    sum.add(Double.NEGATIVE_INFINITY, -1);
    assertThat(sum.round(false)).isEqualTo(2);
  }

  @Test
  void sumsAndVariancesEqualThoseOfBigDecimalRoundedOnce() {
    for (int seed = 0; seed < 1_500; seed++) {
      Random random = new Random(seed);
      int spread = 1 + random.nextInt(seed % 3 == 0 ? 400 : 40);
      int count = 1 + random.nextInt(12);
      ExactSum sum = new ExactSum();
      ExactMoments moments = new ExactMoments();
      BigDecimal values = BigDecimal.ZERO;
      BigDecimal squares = BigDecimal.ZERO;
      for (int i = 0; i < count; i++) {
        double value = Math.scalb(random.nextGaussian(), random.nextInt(spread) - spread / 2);
        sum.add(value, 1);
        moments.add(value, 1);
        values = values.add(new BigDecimal(value));
        squares = squares.add(new BigDecimal(value).pow(2));
      }
      BigDecimal n = BigDecimal.valueOf(count);
      assertThat(sum.round(false))
          .as("seed %d", seed)
          .isEqualTo(Double.parseDouble(values.toString()));
      assertThat(moments.variance(count, count))
          .as("seed %d", seed)
          .isEqualTo(
              Double.parseDouble(
                  squares
                      .multiply(n)
                      .subtract(values.pow(2))
                      .divide(n.pow(2), new MathContext(80))
                      .toString()));
    }
  }
}
