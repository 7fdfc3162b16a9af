package io.windrow.core.row;

import static io.windrow.core.type.ScalarType.BIGINT;
import static io.windrow.core.type.ScalarType.BOOL;
import static io.windrow.core.type.ScalarType.DATE;
import static io.windrow.core.type.ScalarType.DOUBLE;
import static io.windrow.core.type.ScalarType.FLOAT;
import static io.windrow.core.type.ScalarType.INT;
import static io.windrow.core.type.ScalarType.SMALLINT;
import static io.windrow.core.type.ScalarType.STRING;
import static io.windrow.core.type.ScalarType.TIMESTAMP;
import static org.assertj.core.api.Assertions.assertThat;

import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RowLayoutTest {
  @Test
  void thePapersExampleTakes255Bytes() {
    List<Type> types = new ArrayList<>();
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < 65; i++) {
      types.add(i < 20 ? INT : i < 40 ? FLOAT : i < 60 ? STRING : TIMESTAMP);
      values.add(List.<Object>of(i, 1.5f, "x", 7L).get(i / 20));
    }
    RowLayout layout = new RowLayout(types);
    byte[] row = layout.encode(values);
    assertThat(row).hasSize(255).startsWith(1, 1, 255, 0, 0, 0);
    assertThat(layout.decode(row, 0)).isEqualTo(values);
  }

  @Test
  void offsetsTakeTheFewestBytesOnBothSidesOfEachBoundary() {
    RowLayout layout = new RowLayout(List.of(STRING, STRING));
    Map.of(246, 255, 247, 258, 65_524, 65_535, 65_525, 65_538)
        .forEach(
            (length, size) -> {
              List<Object> values = List.of("x".repeat(length - 1), "y");
              assertThat(layout.encode(values)).hasSize(size);
              assertThat(layout.decode(layout.encode(values), 0)).isEqualTo(values);
            });
  }

  @Test
  void everyTypeAndNullReadsBack() {
    List<Type> types =
        List.of(
            BOOL,
            SMALLINT,
            INT,
            BIGINT,
            FLOAT,
            DOUBLE,
            STRING,
            DATE,
            TIMESTAMP,
            new ArrayType(STRING),
            new MapType(INT, DOUBLE));
    List<Object> full =
        List.of(
            true,
            (short) -2,
            -3,
            Long.MIN_VALUE,
            -0.0f,
            Double.NaN,
            "é😀",
            -1,
            -5L,
            Arrays.asList("", null),
            Map.of(1, 2.0));
    RowLayout layout = new RowLayout(types);
    for (int nulls = 0; nulls < 1 << types.size(); nulls++) {
      List<Object> values = new ArrayList<>(full);
      for (int column = 0; column < values.size(); column++) {
        values.set(column, (nulls >> column & 1) == 1 ? null : full.get(column));
      }
      assertThat(layout.decode(layout.encode(values), 0)).isEqualTo(values);
    }
  }

  @Test
  void keysAreEqualExactlyWhenTheirValuesAre() {
    assertThat(key(5, INT)).isEqualTo(key(5L, BIGINT));
    assertThat(key(-0.0f, FLOAT)).isEqualTo(key(0.0, DOUBLE));
    assertThat(List.of(key(null, STRING), key("", STRING), key(0, INT), key("0", STRING)))
        .doesNotHaveDuplicates();
  }

  private static Key key(Object value, Type type) {
    KeyWriter writer = new KeyWriter();
    writer.writeBoxed(value, type);
    return writer.finish();
  }
}
