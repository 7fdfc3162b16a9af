package io.windrow.core.function.scalar;

import com.google.common.base.Splitter;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.windrow.api.function.SqlFunction;
import io.windrow.core.error.Limits;
import io.windrow.core.function.declare.Alternates;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Converted;
import io.windrow.core.type.ValueOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Arrays and maps. OpenMLDB's lists are arrays here. */
@Category("Arrays and maps")
public final class Containers {
  private Containers() {}

  @SqlFunction(
      names = {"split", "split_array"},
      description = "The parts of a text between delimiters. A NULL text has none.",
      example = "split('a,b', ',')",
      result = "[a, b]")
  public static List<String> split(@Nullable String text, String delimiter) {
    if (text == null) {
      return List.of();
    }
    return delimiter.isEmpty() ? List.of(text) : Splitter.on(delimiter).splitToList(text);
  }

  @SqlFunction(
      names = "split_by_key",
      description = "The keys of a text of key-value pairs. Parts that are no pair are left out.",
      example = "split_by_key('a:1,b:2', ',', ':')",
      result = "[a, b]")
  public static List<String> splitByKey(
      @Nullable String text, String delimiter, String pairDelimiter) {
    return halves(text, delimiter, pairDelimiter, 0);
  }

  @SqlFunction(
      names = "split_by_value",
      description = "The values of a text of key-value pairs. Parts that are no pair are left out.",
      example = "split_by_value('a:1,b:2', ',', ':')",
      result = "[1, 2]")
  public static List<String> splitByValue(
      @Nullable String text, String delimiter, String pairDelimiter) {
    return halves(text, delimiter, pairDelimiter, 1);
  }

  private static List<String> halves(
      @Nullable String text, String delimiter, String pairDelimiter, int half) {
    return split(text, delimiter).stream()
        .map(part -> split(part, pairDelimiter))
        .filter(pair -> pair.size() > 1)
        .map(pair -> pair.get(half))
        .toList();
  }

  @SqlFunction(
      names = "list_except_by_key",
      description = "The `key:value` elements whose key is not in a comma-separated list.",
      example = "list_except_by_key(split('a:1,b:2', ','), 'a')",
      result = "[b:2]")
  public static List<String> exceptByKey(List<@Nullable String> pairs, String keys) {
    return except(pairs, keys, 0);
  }

  @SqlFunction(
      names = "list_except_by_value",
      description =
          "The `key:value` elements whose value is not in a comma-separated list. An element without a colon has the empty value.",
      example = "list_except_by_value(split('a:1,b:2', ','), '2')",
      result = "[a:1]")
  public static List<String> exceptByValue(List<@Nullable String> pairs, String values) {
    return except(pairs, values, 1);
  }

  private static List<String> except(List<@Nullable String> pairs, String unwanted, int half) {
    Set<String> left = new HashSet<>(split(unwanted, ","));
    return pairs.stream()
        .filter(Objects::nonNull)
        .filter(
            pair -> !left.contains(Iterables.get(Splitter.on(':').limit(2).split(pair), half, "")))
        .toList();
  }

  @SqlFunction(
      names = {"join", "array_join"},
      description =
          "Joins the elements that are not NULL as text. A NULL delimiter is the empty one.",
      example = "array_join([1, NULL, 3], '-')",
      result = "1-3")
  public static String join(
      @Converted List<@Nullable String> elements, @Nullable String delimiter) {
    return Strings.concatWs(
        delimiter == null ? "" : delimiter,
        elements.stream().filter(Objects::nonNull).toArray(String[]::new));
  }

  @SqlFunction(
      names = "array_combine",
      description =
          "Every combination of one element of each array, joined by the delimiter. NULL elements are left out.",
      example = "array_combine('-', [1, 2], ['a', 'b'])",
      result = "[1-a, 1-b, 2-a, 2-b]")
  @SafeVarargs
  public static List<String> combine(
      @Nullable String delimiter, @Converted List<@Nullable String>... arrays) {
    List<List<String>> choices = new ArrayList<>();
    long count = 1;
    for (List<@Nullable String> array : arrays) {
      choices.add(array.stream().filter(Objects::nonNull).toList());
      count *= array.size();
      if (count > Limits.RESULT_ROWS) {
        throw Limits.exceeded("the number of combinations", Limits.RESULT_ROWS);
      }
    }
    Strings.checkLength(
        count
            * choices.stream()
                .mapToLong(
                    parts ->
                        Objects.toString(delimiter, "").length()
                            + (long) parts.stream().mapToInt(String::length).average().orElse(0))
                .sum());
    return Lists.cartesianProduct(choices).stream().map(parts -> join(parts, delimiter)).toList();
  }

  @SqlFunction(
      names = {"array", "make_tuple"},
      description =
          "`[a, b]`: an array of the values, in their common type. `ARRAY<type>[a, b]` names the type.",
      example = "[1, 2.5]",
      result = "[1.0, 2.5]")
  @SafeVarargs
  public static <T> List<@Nullable T> array(@Nullable T... elements) {
    return Arrays.asList(elements);
  }

  @SqlFunction(
      names = {"[]", "at"},
      description =
          "`array[i]`: the element at an index counted from 0. `map[key]`: the value of a key. NULL when there is none.",
      example = "['a', 'b'][1]",
      result = "b")
  public static <T> @Nullable T element(List<@Nullable T> array, long index) {
    return index >= 0 && index < array.size() ? array.get((int) index) : null;
  }

  public static <K, V> @Nullable V element(Map<K, @Nullable V> map, K key) {
    return map.get(key);
  }

  @SqlFunction(
      names = "size",
      description = "The number of elements or entries.",
      example = "size(split('a b c', ' '))",
      result = "3")
  public static <T> int size(List<@Nullable T> array) {
    return array.size();
  }

  public static <K, V> int size(Map<K, @Nullable V> map) {
    return map.size();
  }

  @SqlFunction(
      names = "array_contains",
      description = "Whether an element equals the value.",
      example = "array_contains([2, 3], 2)",
      result = "true")
  public static <T> boolean contains(List<@Nullable T> array, T value) {
    return array.stream().anyMatch(element -> element != null && ValueOrder.same(element, value));
  }

  @SqlFunction(
      names = "isin",
      description = "`array_contains` with its arguments the other way round.",
      example = "isin(4, [2, 3])",
      result = "false")
  public static <T> boolean isIn(T value, List<@Nullable T> array) {
    return contains(array, value);
  }

  @SqlFunction(
      names = "map",
      description =
          "A map of keys and values given in turn. Of equal keys the first counts, and NULL keys are left out.",
      example = "map('a', 1, 'b', 2)",
      result = "{a: 1, b: 2}")
  @Alternates
  public static <K, V> Map<K, @Nullable V> map(@Nullable Object... keysAndValues) {
    Map<Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      if (keysAndValues[i] != null && !map.containsKey(keysAndValues[i])) {
        map.put(keysAndValues[i], keysAndValues[i + 1]);
      }
    }
    @SuppressWarnings("unchecked") // the arguments were cast to K and V in turn
    Map<K, @Nullable V> typed = (Map<K, @Nullable V>) map;
    return typed;
  }

  @SqlFunction(
      names = "map_keys",
      description = "The keys of a map, in its order.",
      example = "map_keys(map('a', 1))",
      result = "[a]")
  public static <K, V> List<K> mapKeys(Map<K, @Nullable V> map) {
    return List.copyOf(map.keySet());
  }

  @SqlFunction(
      names = "map_values",
      description = "The values of a map, in its order.",
      example = "map_values(map('a', 1))",
      result = "[1]")
  public static <K, V> List<@Nullable V> mapValues(Map<K, @Nullable V> map) {
    return new ArrayList<>(map.values());
  }
}
