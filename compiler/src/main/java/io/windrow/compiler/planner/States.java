package io.windrow.compiler.planner;

import io.windrow.compiler.bound.AggregateCall;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Exprs;
import io.windrow.compiler.codegen.Feed;
import io.windrow.compiler.codegen.Generator;
import io.windrow.core.aggregate.Accumulator;
import io.windrow.core.aggregate.Aggregation;
import io.windrow.core.aggregate.Commutative;
import io.windrow.core.aggregate.Counted;
import io.windrow.core.aggregate.Retractable;
import io.windrow.core.aggregate.State;
import io.windrow.core.type.Type;
import io.windrow.execution.code.Feeder;
import io.windrow.execution.frame.Aggregator;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The accumulators of aggregates that are computed together, and the code that feeds them. */
final class States {
  private record Input(State state, List<Expr> inputs, Expr condition) {}

  /** What a feeder does with a row. */
  enum Action {
    GROW,
    ADD,
    EVICT,
    UNDO
  }

  private final List<AggregateCall> calls;
  private final List<Input> states = new ArrayList<>();
  private final int[] stateOf;

  States(List<AggregateCall> calls) {
    this.calls = calls;
    stateOf = new int[calls.size()];
    Map<Input, Integer> numbers = new HashMap<>();
    Map<List<Object>, Integer> counting = new HashMap<>();
    // Counts come last, since any state that counts the same rows can serve them.
    for (int call :
        IntStream.range(0, calls.size())
            .boxed()
            .sorted(Comparator.comparing(i -> isCount(calls.get(i))))
            .toList()) {
      AggregateCall next = calls.get(call);
      Input input = new Input(next.aggregation().state(), next.inputs(), next.condition());
      List<Object> rows =
          List.of(input.inputs().stream().map(Exprs::withoutWidening).toList(), input.condition());
      Integer shared = isCount(next) ? counting.get(rows) : null;
      stateOf[call] =
          shared != null
              ? shared
              : numbers.computeIfAbsent(
                  input,
                  unused -> {
                    states.add(input);
                    return states.size() - 1;
                  });
      if (shared == null && counts(input)) {
        counting.putIfAbsent(rows, stateOf[call]);
      }
    }
  }

  private static boolean isCount(AggregateCall call) {
    return call.aggregation().state().id().equals(Aggregation.COUNT_STATE);
  }

  private static boolean counts(Input input) {
    Accumulator growing = input.state().growing().get();
    Method add = State.feedMethod(growing.getClass(), "add", types(input.inputs()));
    return growing instanceof Counted
        && input.state().sliding().get() instanceof Counted
        && IntStream.range(0, input.inputs().size()).noneMatch(i -> State.acceptsNull(add, i));
  }

  private static List<Type> types(List<Expr> inputs) {
    return inputs.stream().map(Expr::type).toList();
  }

  boolean isCorrelated() {
    return !Exprs.find(Expr.OfCurrentRow.class, AggregateCall.argumentsOf(calls)).isEmpty();
  }

  boolean isCommutative() {
    return states.stream().allMatch(input -> input.state().growing().get() instanceof Commutative);
  }

  Aggregator aggregator(Generator generator, UnaryOperator<Expr> onEntry) {
    return new Aggregator(
        states.stream().map(Input::state).toList(),
        IntStream.range(0, calls.size())
            .mapToObj(i -> new Aggregator.Result(stateOf[i], calls.get(i).aggregation().result()))
            .toList(),
        feeder(generator, Action.GROW, onEntry),
        isCorrelated());
  }

  /** {@code resolve} rewrites an argument to read the row that is fed. */
  Feeder feeder(Generator generator, Action action, UnaryOperator<Expr> resolve) {
    return generator.feeder(
        IntStream.range(0, states.size()).mapToObj(i -> feed(i, action, resolve)).toList());
  }

  private Feed feed(int number, Action action, UnaryOperator<Expr> resolve) {
    Input input = states.get(number);
    Accumulator sample =
        (action == Action.GROW ? input.state().growing() : input.state().sliding()).get();
    Class<?> owner = sample.getClass();
    Expr condition = resolve.apply(input.condition());
    List<Expr> inputs = input.inputs().stream().map(resolve).toList();
    Method add = State.feedMethod(owner, "add", types(inputs));
    boolean adds = action == Action.GROW || action == Action.ADD;
    boolean queued = !adds && !(sample instanceof Retractable);
    if (queued || input.state().id().equals(Aggregation.COUNT_STATE)) {
      // These need no values, only to know whether the row is one that counts.
      condition = whenFed(condition, inputs, add);
      inputs = List.of();
    }
    String method =
        adds
            ? "add"
            : !queued ? "remove" : action == Action.EVICT ? "removeOldest" : "removeNewest";
    return new Feed(
        number, owner, State.feedMethod(owner, method, types(inputs)), condition, inputs);
  }

  private static Expr whenFed(Expr condition, List<Expr> inputs, Method add) {
    List<Expr> conditions = new ArrayList<>(Exprs.conjuncts(condition));
    for (int i = 0; i < inputs.size(); i++) {
      if (!State.acceptsNull(add, i)) {
        conditions.add(Exprs.isNotNull(inputs.get(i)));
      }
    }
    return Exprs.and(conditions);
  }

  List<Sharing> sharing() {
    List<Sharing> sharing =
        states.stream()
            .map(
                input ->
                    new Sharing(
                        input.state(), input.inputs(), input.condition(), new ArrayList<>()))
            .toList();
    for (int i = 0; i < calls.size(); i++) {
      sharing.get(stateOf[i]).readers().add(calls.get(i).aggregation().name());
    }
    return sharing;
  }
}
