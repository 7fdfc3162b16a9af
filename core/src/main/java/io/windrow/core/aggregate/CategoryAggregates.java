package io.windrow.core.aggregate;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableList;
import io.windrow.core.aggregate.state.Categories;
import io.windrow.core.aggregate.state.Count;
import io.windrow.core.aggregate.state.FloatingSum;
import io.windrow.core.aggregate.state.Greatest;
import io.windrow.core.aggregate.state.IntegerSum;
import io.windrow.core.function.Example;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import io.windrow.core.type.ValueOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The {@code *_cate} families: a measure for each category, listed as {@code category:value,...}.
 */
final class CategoryAggregates {
  private static final String ROWS = "x = 1, 2, 3, 4, 9; c = 'a', 'b', 'a', 'c', 'b'";

  /** What is computed for each category, with the results of its four examples. */
  private enum Measure {
    COUNT("The count", "a:2,b:2,c:1", "a:1,b:2,c:1", "c:1,b:2", "b:2,c:1"),
    SUM("The sum", "a:4,b:11,c:4", "a:3,b:11,c:4", "c:4,b:11", "b:11,c:4"),
    AVG(
        "The mean",
        "a:2.000000,b:5.500000,c:4.000000",
        "a:3.000000,b:5.500000,c:4.000000",
        "c:4.000000,b:5.500000",
        "b:5.500000,c:4.000000"),
    MIN("The least value", "a:1,b:2,c:4", "a:3,b:2,c:4", "c:4,b:2", "c:4,a:3"),
    MAX("The greatest value", "a:3,b:9,c:4", "a:3,b:9,c:4", "c:4,b:9", "b:9,c:4");

    private final String subject;
    private final ImmutableList<String> results;

    Measure(String subject, String... results) {
      this.subject = subject;
      this.results = ImmutableList.copyOf(results);
    }
  }

  private enum Listing {
    ALL,
    TOP_KEYS,
    TOP_VALUES
  }

  /** A measure for one type of value. */
  private record Reading(State state, Type type, Function<Categories.Group, Object> value) {}

  private CategoryAggregates() {}

  static List<Declaration> all() {
    List<Declaration> all = new ArrayList<>();
    for (Measure measure : Measure.values()) {
      String name = measure.name().toLowerCase(Locale.ROOT);
      String where = name + "_cate_where";
      all.add(
          Declaration.of(
              name + "_cate " + name + "_category",
              "value, category",
              measure.subject
                  + " for each category, as `category:value` joined by commas, in the order of the categories.",
              new Example(name + "_cate(x, c)", measure.results.get(0), ROWS),
              call -> resolve(call, measure, false, Listing.ALL)));
      all.add(
          Declaration.of(
              where + " " + name + "_category_where",
              "value, condition, category",
              "`" + name + "_cate` over the rows that meet the condition.",
              new Example(where + "(x, x > 1, c)", measure.results.get(1), ROWS),
              call -> resolve(call, measure, true, Listing.ALL)));
      all.add(
          top(
              "top_n_key_" + where,
              "`" + where + "`",
              Listing.TOP_KEYS,
              measure.results.get(2),
              call -> resolve(call, measure, true, Listing.TOP_KEYS)));
      all.add(
          top(
              "top_n_value_" + where,
              "`" + where + "`",
              Listing.TOP_VALUES,
              measure.results.get(3),
              call -> resolve(call, measure, true, Listing.TOP_VALUES)));
    }
    String share = "The share of each category's values that meet the condition,";
    all.add(
        top(
            "top_n_key_ratio_cate",
            share,
            Listing.TOP_KEYS,
            "c:1.000000,b:1.000000",
            call -> ratio(call, Listing.TOP_KEYS)));
    all.add(
        top(
            "top_n_value_ratio_cate",
            share,
            Listing.TOP_VALUES,
            "c:1.000000,b:1.000000",
            call -> ratio(call, Listing.TOP_VALUES)));
    return all;
  }

  private static Declaration top(
      String name,
      String subject,
      Listing listing,
      String result,
      Function<Call, Aggregation> resolver) {
    String which =
        listing == Listing.TOP_KEYS
            ? "the n greatest categories"
            : "the n categories with the greatest results; on a tie, the greater category comes first";
    return Declaration.of(
        name,
        "value, condition, category, n",
        subject + " for " + which + ". A negative n lists all.",
        new Example(name + "(x, x > 1, c, 2)", result, ROWS),
        resolver);
  }

  private static Aggregation resolve(
      Call call, Measure measure, boolean filtered, Listing listing) {
    Type type = call.input(measure == Measure.COUNT ? given -> true : ScalarType::isNumeric);
    if (filtered) {
      call.condition();
    }
    return list(call, call.input(Call::isScalar), reading(measure, type), listing);
  }

  private static Aggregation ratio(Call call, Listing listing) {
    call.input(given -> true);
    call.input(Call::isScalar, ScalarType.BOOL);
    Type category = call.input(Call::isScalar);
    call.feedLastAt(1);
    Categories.Cell cell =
        new Categories.Cell(
            IntegerSum::new,
            (sum, met) -> ((IntegerSum) sum).add((Boolean) met ? 1 : 0),
            (sum, met) -> ((IntegerSum) sum).remove((Boolean) met ? 1 : 0));
    return list(
        call,
        category,
        new Reading(
            state("share", cell, cell),
            ScalarType.DOUBLE,
            group -> NumberAggregates.mean(group.accumulator())),
        listing);
  }

  private static Reading reading(Measure measure, Type type) {
    return switch (measure) {
      case COUNT -> {
        Categories.Cell cell =
            new Categories.Cell(Count::new, (unused, value) -> {}, (unused, value) -> {});
        yield new Reading(state("count", cell, cell), ScalarType.BIGINT, Categories.Group::rows);
      }
      case SUM ->
          new Reading(
              sums(type),
              ScalarType.isFloating(type) ? type : ScalarType.BIGINT,
              group -> sum(group.accumulator(), type));
      case AVG ->
          new Reading(
              sums(type), ScalarType.DOUBLE, group -> NumberAggregates.mean(group.accumulator()));
      case MIN, MAX -> {
        State each =
            NumberAggregates.greatest(
                measure == Measure.MIN ? "min" : "max", measure == Measure.MIN, 1);
        BiConsumer<Accumulator, Object> add = (values, value) -> ((Greatest) values).add(value);
        yield new Reading(
            state(
                each.id(),
                new Categories.Cell(each.growing(), add, (unused, value) -> {}),
                new Categories.Cell(
                    each.sliding(),
                    add,
                    (values, value) -> ((Greatest.Sliding) values).remove(value))),
            type,
            group -> ((Greatest) group.accumulator()).greatest(1).get(0));
      }
    };
  }

  private static State sums(Type type) {
    Categories.Cell cell =
        ScalarType.isFloating(type)
            ? new Categories.Cell(
                FloatingSum::new,
                (sum, value) -> ((FloatingSum) sum).add(((Number) value).doubleValue()),
                (sum, value) -> ((FloatingSum) sum).remove(((Number) value).doubleValue()))
            : new Categories.Cell(
                IntegerSum::new,
                (sum, value) -> ((IntegerSum) sum).add(((Number) value).longValue()),
                (sum, value) -> ((IntegerSum) sum).remove(((Number) value).longValue()));
    return state("sum", cell, cell);
  }

  private static Object sum(Accumulator sum, Type type) {
    if (sum instanceof FloatingSum floating) {
      return type == ScalarType.FLOAT ? floating.floatSum() : floating.sum();
    }
    return ((IntegerSum) sum).sum();
  }

  private static State state(String measure, Categories.Cell growing, Categories.Cell sliding) {
    return new State(
        measure + " by category",
        () -> new Categories(growing),
        () -> new Categories.Sliding(sliding));
  }

  private static Aggregation list(Call call, Type category, Reading reading, Listing listing) {
    long given = listing == Listing.ALL ? -1 : call.wholeNumber();
    long count = given < 0 ? Long.MAX_VALUE : given;
    Function<Object, String> keys = call.printer(category);
    Function<Object, String> values = call.printer(reading.type());
    return call.givesBoxed(
        reading.state(),
        ScalarType.STRING,
        state -> {
          NavigableMap<Object, Categories.Group> groups = ((Categories) state).groups();
          Stream<Map.Entry<Object, Object>> entries =
              (listing == Listing.ALL ? groups : groups.descendingMap())
                  .entrySet().stream()
                      .map(
                          entry ->
                              Map.entry(entry.getKey(), reading.value().apply(entry.getValue())));
          if (listing == Listing.TOP_VALUES) {
            entries = entries.sorted((a, b) -> ValueOrder.compare(b.getValue(), a.getValue()));
          }
          return entries
              .limit(count)
              .map(entry -> keys.apply(entry.getKey()) + ":" + values.apply(entry.getValue()))
              .collect(joining(","));
        });
  }
}
