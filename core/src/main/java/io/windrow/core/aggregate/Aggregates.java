package io.windrow.core.aggregate;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import io.windrow.core.function.Argument;
import io.windrow.core.function.FunctionDoc;
import java.time.ZoneId;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The aggregates by name. Immutable. */
public final class Aggregates {
  private static final String CATEGORY = "Aggregates";

  private static final Supplier<Aggregates> BUILT_IN =
      Suppliers.memoize(
          () ->
              new Aggregates(
                  Stream.of(
                          NumberAggregates.all(),
                          FrequencyAggregates.all(),
                          OrderAggregates.all(),
                          PickAggregates.all(),
                          QuantileAggregates.all(),
                          StatisticAggregates.all(),
                          BoolAggregates.all(),
                          DecayAggregates.all(),
                          CategoryAggregates.all())
                      .flatMap(List::stream)
                      .toList()));

  private final List<Declaration> declarations;
  private final Map<String, Declaration> byName = new TreeMap<>();

  private Aggregates(List<Declaration> declarations) {
    this.declarations = declarations;
    declarations.forEach(
        declaration -> declaration.names().forEach(name -> byName.put(name, declaration)));
  }

  public static Aggregates builtIn() {
    return BUILT_IN.get();
  }

  /** Names are in lower case. */
  public boolean has(String name) {
    return byName.containsKey(name);
  }

  /** Whether the compiler has to add each row's order value, as a last argument of type BIGINT. */
  public boolean needsTime(String name) {
    return has(name) && requireNonNull(byName.get(name)).parameters().endsWith("half_life");
  }

  public Set<String> names() {
    return Collections.unmodifiableSet(byName.keySet());
  }

  /** {@code count(*)} has no arguments, and {@code count_where(*, c)} has only its condition. */
  public Aggregation resolve(String name, List<Argument> arguments, ZoneId zone) {
    Declaration declaration = requireNonNull(byName.get(name), name);
    return declaration.resolver().apply(new Call(declaration, arguments, zone));
  }

  public List<FunctionDoc> docs() {
    return Stream.concat(
            RowFunctionDocs.ALL.stream(),
            declarations.stream()
                .map(
                    declaration ->
                        new FunctionDoc(
                            declaration.names(),
                            CATEGORY,
                            List.of(declaration.form()),
                            declaration.description(),
                            declaration.example())))
        .sorted(Comparator.comparing(doc -> doc.names().get(0)))
        .toList();
  }
}
