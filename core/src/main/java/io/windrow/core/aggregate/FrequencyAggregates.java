package io.windrow.core.aggregate;

import static java.util.stream.Collectors.joining;

import io.windrow.core.aggregate.state.DistinctNumbers;
import io.windrow.core.aggregate.state.DistinctSketch;
import io.windrow.core.aggregate.state.Frequencies;
import io.windrow.core.aggregate.state.Greatest;
import io.windrow.core.aggregate.state.Mode;
import io.windrow.core.function.Example;
import io.windrow.core.type.ScalarType;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Aggregates of how often values occur. */
final class FrequencyAggregates {
  private static final String ROWS = "c = 'a', 'b', 'a', NULL, 'c'";
  private static final State FREQUENCIES = State.of("frequencies", Frequencies::new);

  /** The result is padded to its length, so the length is bounded, as in OpenMLDB. */
  private static final int MOST_FREQUENT = 1_024;

  private FrequencyAggregates() {}

  static List<Declaration> all() {
    return List.of(
        Declaration.of(
            "distinct_count",
            "value",
            "The number of different values that are not NULL. `count(DISTINCT x)` is the same.",
            new Example("distinct_count(c)", "3", ROWS),
            call ->
                call.input(Call::isScalar) == ScalarType.STRING
                    ? call.gives(
                        FREQUENCIES,
                        ScalarType.BIGINT,
                        (state, out) -> out.writeLong(((Frequencies) state).distinct()))
                    : call.gives(
                        State.of("distinct", DistinctNumbers::new),
                        ScalarType.BIGINT,
                        (state, out) -> out.writeLong(((DistinctNumbers) state).size()))),
        Declaration.of(
            "approx_count_distinct",
            "value",
            "`distinct_count` in about 4 KB of state for a group or a bucket. Up to 512 values are counted by a hash of theirs, which is all but exact. More are estimated by HyperLogLog, with a standard error of 1.6%. The same values always give the same estimate.",
            new Example("approx_count_distinct(c)", "3", ROWS),
            call -> {
              call.input(Call::isScalar);
              return call.gives(
                  new State(
                      "distinct sketch", DistinctSketch.Growing::new, DistinctSketch.Sliding::new),
                  ScalarType.BIGINT,
                  (state, out) -> out.writeLong(((DistinctSketch) state).estimate()));
            }),
        Declaration.of(
            "mode",
            "value",
            "The most frequent value that is not NULL. Among equally frequent values, the one that came first.",
            new Example("mode(c)", "a", ROWS),
            call ->
                call.givesBoxed(
                    new State("mode", Mode.Growing::new, Mode.Sliding::new),
                    call.input(Call::isScalar),
                    state -> ((Mode) state).mode())),
        Declaration.of(
            "top1_ratio fz_top1_ratio",
            "value",
            "The share of the most frequent value among those that are not NULL, or 0 without any.",
            new Example("top1_ratio(c)", "0.5", ROWS),
            call -> {
              call.input(Call::isScalar);
              return call.gives(
                  FREQUENCIES,
                  ScalarType.DOUBLE,
                  (state, out) -> out.writeDouble(((Frequencies) state).topShare()));
            }),
        Declaration.of(
            "entropy",
            "value",
            "The Shannon entropy of the values, in bits.",
            new Example("entropy(c)", "1.5", ROWS),
            call -> {
              call.input(Call::isScalar);
              return call.givesBoxed(
                  FREQUENCIES,
                  ScalarType.DOUBLE,
                  state ->
                      ((Frequencies) state).distinct() == 0
                          ? null
                          : ((Frequencies) state).entropy());
            }),
        Declaration.of(
            "topn_frequency fz_topn_frequency",
            "value, n",
            "The n most frequent values, at most 1,024, joined by commas and padded with `NULL`. Among equally frequent values the least comes first. Empty over no rows.",
            new Example("topn_frequency(c, 4)", "a,b,c,NULL", ROWS),
            FrequencyAggregates::topnFrequency),
        Declaration.of(
            "top",
            "value, n",
            "The n greatest values, the greatest first, joined by commas.",
            new Example("top(c, 3)", "c,b,a", ROWS),
            call -> {
              Function<Object, String> printer = call.printer(call.input(Call::isScalar));
              long count = Math.max(0, call.wholeNumber());
              return call.givesBoxed(
                  NumberAggregates.greatest("top " + count, false, count),
                  ScalarType.STRING,
                  state ->
                      ((Greatest) state)
                          .greatest(count).stream().map(printer).collect(joining(",")));
            }));
  }

  private static Aggregation topnFrequency(Call call) {
    Function<Object, String> printer = call.printer(call.input(Call::isScalar));
    int count = (int) Math.max(0, Math.min(MOST_FREQUENT, call.wholeNumber()));
    return call.givesBoxed(
        FREQUENCIES,
        ScalarType.STRING,
        state -> {
          Frequencies frequencies = (Frequencies) state;
          return frequencies.rows() == 0
              ? ""
              : Stream.concat(
                      frequencies.mostFrequent(count).stream().map(printer),
                      Stream.generate(() -> "NULL"))
                  .limit(count)
                  .collect(joining(","));
        });
  }
}
