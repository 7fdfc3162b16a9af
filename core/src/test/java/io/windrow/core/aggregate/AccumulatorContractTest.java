package io.windrow.core.aggregate;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Argument;
import io.windrow.core.function.FunctionDoc;
import io.windrow.core.row.RowLayout;
import io.windrow.core.row.RowWriter;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.lang.reflect.Method;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Every aggregate gives the same bits whether its rows were added, slid through or merged. */
class AccumulatorContractTest {
  private static final Map<Type, List<Object>> VALUES =
      Map.of(
          new ArrayType(ScalarType.BIGINT),
          Arrays.asList(null, List.of(), List.of(1L), Arrays.asList(2L, null)),
          ScalarType.DOUBLE,
          Arrays.asList(
              null, 1e16, 1.0, -1e16, 0.1, 2.5, -0.0, 0.0, Double.NaN, Double.POSITIVE_INFINITY),
          ScalarType.BIGINT,
          Arrays.asList(null, 1L, 2L, 7L, -3L, Long.MAX_VALUE, Long.MIN_VALUE),
          ScalarType.STRING,
          Arrays.asList(null, "", "a:1,b:2", "b", "é"),
          ScalarType.BOOL,
          Arrays.asList(null, true, false));

  /**
   * One NaN or one far time in a frame decides many results alone. These values leave the
   * arithmetic to show, and as times they span several blocks of half-lives.
   */
  private static final Map<Type, List<Object>> FINITE_VALUES =
      Map.of(
          ScalarType.DOUBLE,
          Arrays.asList(null, 1e16, 1.0, -1e16, 0.1, 2.5, -0.0, 1e-300, -3e150),
          ScalarType.BIGINT,
          Arrays.asList(null, -4_000L, -1L, 1L, 1_600L, 3_100L, 4_607L, 4_608L, 4_610L));

  private static final long NOW = 4_612;

  @TestFactory
  Stream<DynamicTest> everyAggregate() {
    return Aggregates.builtIn().docs().stream()
        .filter(doc -> Aggregates.builtIn().has(doc.names().get(0)))
        .filter(doc -> !doc.names().contains("only")) // it refuses all but one row
        .map(
            doc ->
                DynamicTest.dynamicTest(
                    doc.names().get(0),
                    () -> {
                      List<Aggregation> forms =
                          Stream.of(
                                  ScalarType.DOUBLE,
                                  ScalarType.BIGINT,
                                  ScalarType.STRING,
                                  ScalarType.BOOL)
                              .flatMap(type -> resolve(doc, type).stream())
                              .toList();
                      assertThat(forms).isNotEmpty();
                      forms.forEach(form -> check(form, VALUES));
                      forms.forEach(form -> check(form, FINITE_VALUES));
                    }));
  }

  private static Optional<Aggregation> resolve(FunctionDoc doc, ScalarType type) {
    String form =
        doc.forms().get(0).replace("[value,]", "value,").replaceAll(" ?\\[.*]|.*\\(|\\)", "");
    String time = Aggregates.builtIn().needsTime(doc.names().get(0)) ? ", time" : "";
    List<Argument> arguments =
        Splitter.on(", ")
            .splitToStream(form + time)
            .map(
                parameter ->
                    switch (parameter) {
                      case "condition" -> Argument.of(ScalarType.BOOL);
                      case "category" -> Argument.of(ScalarType.STRING);
                      case "array" -> Argument.of(new ArrayType(ScalarType.BIGINT));
                      case "n" -> Argument.constant(ScalarType.INT, 2);
                      case "half_life" -> Argument.constant(ScalarType.INT, 3);
                      case "time" -> Argument.of(ScalarType.BIGINT);
                      case "alpha", "fraction" -> Argument.constant(ScalarType.DOUBLE, 0.25);
                      case "delimiter" -> Argument.constant(ScalarType.STRING, ",");
                      case "pair_delimiter" -> Argument.constant(ScalarType.STRING, ":");
                      default -> Argument.of(type);
                    })
            .toList();
    try {
      return Optional.of(
          Aggregates.builtIn().resolve(doc.names().get(0), arguments, ZoneOffset.UTC));
    } catch (WindrowException wrongType) {
      return Optional.empty();
    }
  }

  private static void check(Aggregation aggregation, Map<Type, List<Object>> choices) {
    Random random = new Random(7);
    List<Type> types = aggregation.inputs().stream().map(aggregation.argumentTypes()::get).toList();
    Accumulator sliding = aggregation.state().sliding().get();
    List<List<Object>> frame = new ArrayList<>();
    for (int step = 0; step < 600; step++) {
      List<Object> row =
          types.stream()
              .map(type -> choices.getOrDefault(type, VALUES.get(type)))
              .map(values -> values.get(random.nextInt(values.size())))
              .toList();
      int action = random.nextInt(step % 100 < 50 ? 5 : 3);
      if (action <= 1 && !frame.isEmpty()) {
        takeBack(sliding, types, frame.remove(0), true);
      } else if (feed(sliding, "add", types, row)) {
        if (action == 2) {
          takeBack(sliding, types, row, false);
        } else {
          frame.add(row);
        }
      }
      byte[] expected = result(aggregation, grown(aggregation, types, frame));
      assertThat(result(aggregation, sliding)).as("sliding over %s", frame).isEqualTo(expected);
      int cut = random.nextInt(frame.size() + 1);
      Accumulator merged = grown(aggregation, types, frame.subList(0, cut));
      ((Mergeable) merged).merge(grown(aggregation, types, frame.subList(cut, frame.size())));
      assertThat(result(aggregation, merged))
          .as("merged at %d of %s", cut, frame)
          .isEqualTo(expected);
      if (merged instanceof Commutative) {
        assertThat(result(aggregation, grown(aggregation, types, Lists.reverse(frame))))
            .as("reversed %s", frame)
            .isEqualTo(expected);
      }
    }
    sliding.reset();
    assertThat(result(aggregation, sliding))
        .isEqualTo(result(aggregation, aggregation.state().growing().get()));
  }

  private static Accumulator grown(
      Aggregation aggregation, List<Type> types, List<List<Object>> rows) {
    Accumulator accumulator = aggregation.state().growing().get();
    rows.forEach(row -> feed(accumulator, "add", types, row));
    return accumulator;
  }

  private static void takeBack(
      Accumulator sliding, List<Type> types, List<Object> row, boolean oldest) {
    if (sliding instanceof Retractable) {
      feed(sliding, "remove", types, row);
    } else if (oldest) {
      ((Queued) sliding).removeOldest();
    } else {
      ((Queued) sliding).removeNewest();
    }
  }

  /** False if the row is skipped for a NULL. */
  private static boolean feed(
      Accumulator accumulator, String name, List<Type> types, List<Object> row) {
    Method method = State.feedMethod(accumulator.getClass(), name, types);
    if (IntStream.range(0, row.size())
        .anyMatch(i -> row.get(i) == null && !State.acceptsNull(method, i))) {
      return false;
    }
    try {
      Class<?>[] lanes = method.getParameterTypes();
      method.invoke(
          accumulator,
          IntStream.range(0, lanes.length)
              .mapToObj(
                  i ->
                      lanes[i] == long.class && row.get(i) instanceof Boolean flag
                          ? Long.valueOf(flag ? 1 : 0)
                          : row.get(i))
              .toArray());
      return true;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(method.toString(), e);
    }
  }

  private static byte[] result(Aggregation aggregation, Accumulator accumulator) {
    RowWriter out = new RowWriter(new RowLayout(List.of(aggregation.resultType())));
    aggregation.result().write(accumulator, NOW, out);
    return out.finish();
  }
}
