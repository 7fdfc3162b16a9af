package io.windrow.compiler.shape;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Symbol;
import io.windrow.compiler.bound.ExprText;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.bound.Relation;
import io.windrow.execution.frame.Frame;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A relation as its source and the steps that each row of the source goes through, without the
 * computations, aggregates and LAST JOINs that nothing uses.
 */
public final class RowPath {
  /** Beyond this size, an expression is not worth rewriting in terms of the table's columns. */
  private static final int MOST_TRACED_PARTS = 10_000;

  private final Relation source;
  private final List<Relation.Derived> steps;
  private final Map<Symbol, Integer> uses = new LinkedHashMap<>();
  private final Map<Symbol, Expr> origins = new HashMap<>();

  public RowPath(Relation relation, Collection<? extends Expr> wanted) {
    use(wanted);
    Deque<Relation.Derived> kept = new ArrayDeque<>();
    Relation rest = relation;
    for (; rest instanceof Relation.Derived derived; rest = derived.input()) {
      prune(derived).ifPresent(kept::addFirst);
    }
    source = rest;
    steps = List.copyOf(kept);
    if (source instanceof Relation.Scan scan) {
      scan.columns().forEach(column -> origins.put(column, column));
    }
    for (Relation.Derived step : steps) {
      if (step instanceof Relation.Project project) {
        project
            .assignments()
            .forEach(
                (symbol, value) -> trace(value).ifPresent(origin -> origins.put(symbol, origin)));
      }
    }
  }

  private void use(Collection<? extends Expr> exprs) {
    Exprs.visit(
        exprs,
        part -> {
          if (part instanceof Symbol symbol) {
            uses.merge(symbol, 1, Integer::sum);
          }
          return true;
        });
  }

  private Optional<Relation.Derived> prune(Relation.Derived step) {
    if (step instanceof Relation.Filter filter) {
      use(List.of(filter.condition()));
      return Optional.of(filter);
    }
    if (step instanceof Relation.Project project) {
      Map<Symbol, Expr> assignments = new LinkedHashMap<>(project.assignments());
      assignments.keySet().retainAll(uses.keySet());
      use(assignments.values());
      return Optional.of(new Relation.Project(project.input(), assignments));
    }
    if (step instanceof Relation.Windowed window) {
      Map<Frame, List<AggregateCall>> frames = new LinkedHashMap<>(window.frames());
      frames.replaceAll(
          (frame, calls) -> calls.stream().filter(call -> isUsed(call.result())).toList());
      frames.values().removeIf(List::isEmpty);
      if (frames.isEmpty()) {
        return Optional.empty();
      }
      Relation.Windowed pruned = window.withFrames(frames);
      use(window.partition());
      use(List.of(window.order()));
      use(pruned.readOfRows());
      return Optional.of(pruned);
    }
    Relation.Join join = (Relation.Join) step;
    List<Symbol> results = join.results().stream().filter(this::isUsed).toList();
    if (join.last() && results.isEmpty()) {
      return Optional.empty();
    }
    use(List.of(join.condition()));
    return Optional.of(join.withResults(results));
  }

  public Relation source() {
    return source;
  }

  /** From the source upwards. The input of each is still the whole relation below it. */
  public List<Relation.Derived> steps() {
    return steps;
  }

  /** The symbols in use that no step defines. */
  public List<Symbol> sourceSymbols() {
    Set<Symbol> symbols = new LinkedHashSet<>(uses.keySet());
    for (Relation.Derived step : steps) {
      if (step instanceof Relation.Project project) {
        symbols.removeAll(project.assignments().keySet());
      } else if (step instanceof Relation.Windowed window) {
        window.calls().forEach(call -> symbols.remove(call.result()));
      } else if (step instanceof Relation.Join join) {
        symbols.removeAll(join.rightSymbols());
      }
    }
    return List.copyOf(symbols);
  }

  public boolean isUsed(Symbol symbol) {
    return uses.containsKey(symbol);
  }

  public int uses(Symbol symbol) {
    return uses.getOrDefault(symbol, 0);
  }

  /** The expression over the columns of the source table alone, if it depends on nothing else. */
  public Optional<Expr> trace(Expr expr) {
    if (!origins.keySet().containsAll(Exprs.symbols(expr))) {
      return Optional.empty();
    }
    return Optional.of(Exprs.substitute(expr, origins))
        .filter(traced -> !Exprs.isLargerThan(traced, MOST_TRACED_PARTS));
  }

  /** The traced expression in the form that an index stores it. */
  public Optional<String> indexText(Expr expr) {
    return trace(expr).map(traced -> ExprText.of(Exprs.withoutWidening(traced)));
  }

  /** Whether each row is computed from one row of the table, with no look-up. */
  public boolean isRowWise() {
    return source instanceof Relation.Scan
        && keyedSteps().isEmpty()
        && origins.keySet().containsAll(uses.keySet())
        && conditions().stream().allMatch(condition -> trace(condition).isPresent());
  }

  /** The windows and joins among the steps. */
  public List<Relation.Derived> keyedSteps() {
    return steps.stream()
        .filter(step -> step instanceof Relation.Windowed || step instanceof Relation.Join)
        .toList();
  }

  public boolean hasWindow() {
    return steps.stream().anyMatch(step -> step instanceof Relation.Windowed);
  }

  /** Whether one row of the source can become several. */
  public boolean multiplies() {
    return steps.stream().anyMatch(step -> step instanceof Relation.Join join && !join.last());
  }

  /** The conjuncts of all filters. */
  public List<Expr> conditions() {
    return conditions(steps.stream());
  }

  /** The conjuncts that can be tested on the source's rows before anything else, traced. */
  public List<Expr> sourceConditions() {
    return conditionsBeforeWindows(steps).stream()
        .flatMap(condition -> trace(condition).stream())
        .toList();
  }

  /** The conjuncts that rows meet in these steps before a window sees them. */
  public static List<Expr> conditionsBeforeWindows(List<Relation.Derived> steps) {
    return conditions(steps.stream().takeWhile(step -> !(step instanceof Relation.Windowed)));
  }

  private static List<Expr> conditions(Stream<Relation.Derived> steps) {
    return steps
        .flatMap(
            step ->
                step instanceof Relation.Filter filter
                    ? Exprs.conjuncts(filter.condition()).stream()
                    : Stream.empty())
        .toList();
  }
}
