package io.windrow.compiler.planner;

import com.google.common.collect.Lists;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.serving.IndexChoice;
import io.windrow.core.catalog.Holders;
import io.windrow.core.catalog.Index;
import io.windrow.core.catalog.Table;
import io.windrow.core.row.Key;
import io.windrow.core.row.KeyWriter;
import io.windrow.execution.plan.BatchPlan;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds the indexes and the keys that a preview's WHERE is bound to. */
final class Lookups {
  /** With more keys than this, a scan is about as quick. */
  private static final int MOST_KEYS = 1_000;

  private Lookups() {}

  /**
   * What to read for all rows that can meet the conditions. An index whose keys they fix is best,
   * the more key columns the better, but it may not hold every row.
   */
  static List<BatchPlan.Part> parts(Table table, List<Expr> conditions, ZoneId zone) {
    Map<String, List<Expr.Constant>> fixed = new HashMap<>();
    conditions.forEach(condition -> addFixedValues(condition, fixed));
    Map<Index, List<Key>> keys = new LinkedHashMap<>();
    for (Index index : table.indexes()) {
      if (index.ready() && !index.keys().isEmpty() && IndexChoice.holdsIn(index, table, zone)) {
        keys(index, fixed).ifPresent(found -> keys.put(index, found));
      }
    }
    return keys.keySet().stream()
        .sorted(Comparator.comparingInt(index -> -index.keys().size()))
        .map(index -> Holders.startingWith(table, index))
        .min(
            Comparator.comparingLong(
                indexes -> indexes.stream().filter(index -> !keys.containsKey(index)).count()))
        .orElseGet(() -> Holders.of(table))
        .stream()
        .map(index -> new BatchPlan.Part(index, keys.get(index)))
        .toList();
  }

  private static void addFixedValues(Expr condition, Map<String, List<Expr.Constant>> fixed) {
    if (condition instanceof Expr.InSet in) {
      fixed.put(
          text(in.value()),
          in.members().stream()
              .map(member -> new Expr.Constant(member, in.value().type()))
              .toList());
    } else if (condition instanceof Expr.IsNull test) {
      fixed.put(text(test.value()), List.of(new Expr.Constant(null, test.value().type())));
    } else if (condition instanceof Expr.Call call && call.function().name().equals("=")) {
      for (int side = 0; side < 2; side++) {
        Expr other = call.children().get(1 - side);
        if (call.children().get(side) instanceof Expr.Constant value
            && Exprs.encodeAlike(value.type(), other.type())) {
          fixed.put(text(other), List.of(value));
        }
      }
    }
  }

  private static String text(Expr value) {
    return ExprText.of(Exprs.withoutWidening(value));
  }

  private static Optional<List<Key>> keys(Index index, Map<String, List<Expr.Constant>> fixed) {
    List<List<Expr.Constant>> choices = new ArrayList<>();
    long count = 1;
    for (String key : index.keys()) {
      List<Expr.Constant> values = fixed.get(key);
      if (values == null || count * values.size() > MOST_KEYS) {
        return Optional.empty();
      }
      count *= values.size();
      choices.add(values);
    }
    KeyWriter writer = new KeyWriter();
    List<Key> keys = new ArrayList<>();
    for (List<Expr.Constant> parts : Lists.cartesianProduct(choices)) {
      parts.forEach(part -> writer.writeBoxed(part.value(), part.type()));
      keys.add(writer.finish());
    }
    return Optional.of(keys);
  }
}
