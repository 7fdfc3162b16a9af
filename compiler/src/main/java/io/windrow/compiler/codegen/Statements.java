package io.windrow.compiler.codegen;

import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Field;
import io.windrow.compiler.bound.Exprs;
import io.windrow.core.aggregate.State;
import io.windrow.core.row.ValueWriter;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Type;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.Opcodes;

/**
 * What generated methods do with values: write them, feed them to accumulators, or fill an array.
 */
final class Statements {
  /** One statement, with the expressions that it evaluates. It acts on its method's target. */
  record Step(List<Expr> evaluates, Consumer<ExprEmitter> emitter) {
    int weight() {
      int[] parts = {1};
      Exprs.visit(evaluates, part -> ++parts[0] <= ExprEmitter.BUDGET);
      return parts[0];
    }
  }

  private Statements() {}

  static Step write(Expr value) {
    boolean copies = value instanceof Field && value.type().width() == 0;
    return new Step(
        copies ? List.of() : List.of(value),
        emitter -> {
          MethodBody code = emitter.code();
          Label isNull = new Label();
          Label done = new Label();
          if (copies) {
            emitter.jumpIfNull((Field) value, isNull);
            code.load(code.target());
            emitter.locateVariable((Field) value);
            code.invoke(
                ValueWriter.class,
                "copyVariable",
                byte[].class,
                int.class,
                int.class,
                int.class,
                int.class);
          } else {
            write(emitter.emit(value, isNull), value.type(), code);
          }
          code.jump(Opcodes.GOTO, done);
          code.label(isNull);
          code.load(code.target());
          code.invoke(ValueWriter.class, "writeNull");
          code.label(done);
        });
  }

  private static void write(Local value, Type type, MethodBody code) {
    code.load(code.target());
    code.load(value);
    if (type instanceof ScalarType) {
      code.invoke(
          ValueWriter.class, "write" + ExprEmitter.capitalized(type.carrier()), type.carrier());
    } else {
      code.push(type, Type.class);
      code.invoke(ValueWriter.class, "writeBoxed", Object.class, Type.class);
    }
  }

  static Step feed(Feed feed) {
    return new Step(
        Stream.concat(Stream.of(feed.condition()), feed.inputs().stream()).toList(),
        emitter -> {
          MethodBody code = emitter.code();
          Label skip = new Label();
          emitter.require(feed.condition(), skip);
          List<Local> inputs = new ArrayList<>();
          for (Expr input : feed.inputs()) {
            inputs.add(
                emitter.argument(input, State.acceptsNull(feed.method(), inputs.size()), skip));
          }
          code.load(code.target());
          code.push(feed.accumulator());
          code.op(Opcodes.AALOAD);
          code.castTo(feed.owner());
          Class<?>[] parameters = feed.method().getParameterTypes();
          for (int i = 0; i < parameters.length; i++) {
            code.loadAs(inputs.get(i), parameters[i]);
          }
          code.invoke(feed.owner(), feed.method());
          code.label(skip);
        });
  }

  /** Sets an element of an array. If the value is NULL and that is not accepted, it gives up. */
  static Step fill(int index, Expr value, boolean acceptsNull) {
    return new Step(
        List.of(value),
        emitter -> {
          MethodBody code = emitter.code();
          Class<?> element = code.target().type().getComponentType();
          Label isNull = new Label();
          Label done = new Label();
          Local local = emitter.argument(value, acceptsNull, isNull);
          code.load(code.target());
          code.push(index);
          code.loadAs(local, element);
          code.storeElement(element);
          code.jump(Opcodes.GOTO, done);
          code.label(isNull);
          code.push(0);
          code.returns();
          code.label(done);
        });
  }

  /** Cuts statements into the runs that fit one method each. There is at least one run. */
  static List<List<Step>> group(List<Step> steps) {
    List<List<Step>> groups = new ArrayList<>();
    int from = 0;
    int weight = 0;
    for (int i = 0; i < steps.size(); i++) {
      int next = steps.get(i).weight();
      if (i > from && weight + next > ExprEmitter.BUDGET) {
        groups.add(steps.subList(from, i));
        from = i;
        weight = 0;
      }
      weight += next;
    }
    groups.add(steps.subList(from, steps.size()));
    return groups;
  }

  /** Emits one run. A column or a call that it uses more than once is read or made once. */
  static void emit(List<Step> group, MethodBody code) {
    Set<Expr> seen = new HashSet<>();
    Set<Expr> repeated = new HashSet<>();
    for (Step step : group) {
      if (step.weight() <= ExprEmitter.BUDGET) {
        Exprs.visit(
            step.evaluates(),
            part -> {
              boolean first = seen.add(part);
              if (!first && !(part instanceof Expr.Constant)) {
                repeated.add(part);
              }
              return first && !(part instanceof Expr.IsNull test && test.value() instanceof Field);
            });
      }
    }
    ExprEmitter emitter = new ExprEmitter(code);
    for (Step step : group) {
      if (!repeated.isEmpty()) {
        step.evaluates().forEach(expr -> share(expr, repeated, emitter));
      }
      step.emitter().accept(emitter);
    }
  }

  private static void share(Expr expr, Set<Expr> repeated, ExprEmitter emitter) {
    expr.children().forEach(child -> share(child, repeated, emitter));
    if (repeated.contains(expr)) {
      emitter.share(expr);
    }
  }
}
