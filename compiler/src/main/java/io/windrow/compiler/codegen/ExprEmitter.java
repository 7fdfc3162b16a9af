package io.windrow.compiler.codegen;

import com.google.common.collect.Lists;
import com.google.common.primitives.Primitives;
import io.windrow.compiler.bound.Expr;
import io.windrow.compiler.bound.Expr.Field;
import io.windrow.core.function.Invocation;
import io.windrow.core.row.Bytes;
import io.windrow.core.row.RowLayout;
import io.windrow.core.type.Type;
import io.windrow.execution.code.Tuple;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.Opcodes;

/**
 * Emits expressions into one method. A value ends up in a local, or the code jumps to a label if it
 * is NULL; the operand stack is empty at every jump.
 */
final class ExprEmitter {
  /** The parts of expressions in one method. A part takes up to 70 bytes. */
  static final int BUDGET = 64;

  /** Wider nodes are split. It is odd, so that a CASE splits between two branches. */
  private static final int MOST_CHILDREN = 17;

  /** A value that several expressions of the method use, computed before the first of them. */
  private record Shared(Local value, Local isNull) {}

  private final MethodBody code;
  private final Map<Expr, Shared> shared = new HashMap<>();
  private int budget = BUDGET;

  ExprEmitter(MethodBody code) {
    this.code = code;
  }

  MethodBody code() {
    return code;
  }

  /** Computes the value now, for all later uses. Functions are pure, so computing early is safe. */
  void share(Expr expr) {
    if (shared.containsKey(expr)) {
      return;
    }
    Class<?> carrier = expr.type().carrier();
    code.pushDefault(carrier);
    Local value = code.store(carrier);
    code.push(1);
    Local isNull = code.store(boolean.class);
    Label done = new Label();
    code.load(emit(expr, done));
    code.store(value);
    code.push(0);
    code.store(isNull);
    code.label(done);
    shared.put(expr, new Shared(value, isNull));
  }

  Local emit(Expr original, Label ifNull) {
    Shared known = shared.isEmpty() ? null : shared.get(original);
    if (known != null) {
      code.load(known.isNull());
      code.jump(Opcodes.IFNE, ifNull);
      return known.value();
    }
    Expr expr = narrow(original);
    int width = Math.min(expr.children().size(), MOST_CHILDREN);
    if (width > budget) {
      return outline(expr, ifNull);
    }
    budget -= width;
    if (expr instanceof Field field) {
      return field(field, ifNull);
    } else if (expr instanceof Expr.Constant constant) {
      return constant(constant, ifNull);
    } else if (expr instanceof Expr.Call call) {
      return call(call, ifNull);
    } else if (expr instanceof Expr.Logical logical) {
      return logical(logical, ifNull);
    } else if (expr instanceof Expr.Case choice) {
      return choice(choice, ifNull);
    } else if (expr instanceof Expr.IsNull test) {
      return isNull(test.value());
    } else if (expr instanceof Expr.InSet in) {
      Local value = emit(in.value(), ifNull);
      code.push(in.members(), Set.class);
      code.loadAs(value, Object.class);
      code.invoke(Set.class, "contains", Object.class);
      return code.store(boolean.class);
    }
    throw new IllegalStateException("not resolved to a field: " + expr);
  }

  /** Goes on only if the condition is true. */
  void require(Expr condition, Label otherwise) {
    if (!condition.equals(Expr.Constant.TRUE)) {
      code.load(emit(condition, otherwise));
      code.jump(Opcodes.IFEQ, otherwise);
    }
  }

  /** The argument of a method. If the method takes NULL, it is boxed and the code never jumps. */
  Local argument(Expr expr, boolean acceptsNull, Label ifNull) {
    if (!acceptsNull) {
      return emit(expr, ifNull);
    }
    Class<?> boxed = Primitives.wrap(expr.type().carrier());
    code.pushDefault(boxed);
    Local result = code.store(boxed);
    Label done = new Label();
    code.loadAs(emit(expr, done), boxed);
    code.store(result);
    code.label(done);
    return result;
  }

  private static Expr narrow(Expr expr) {
    List<Expr> parts = expr.children();
    if (parts.size() <= MOST_CHILDREN || expr instanceof Expr.Call) {
      return expr;
    }
    if (expr instanceof Expr.Logical) {
      return narrow(
          expr.with(Lists.partition(parts, MOST_CHILDREN).stream().map(expr::with).toList()));
    }
    List<Expr> head = new ArrayList<>(parts.subList(0, MOST_CHILDREN - 1));
    head.add(expr.with(parts.subList(MOST_CHILDREN - 1, parts.size())));
    return expr.with(head);
  }

  private Local outline(Expr expr, Label ifNull) {
    Class<?> carrier = expr.type().carrier();
    MethodBody helper = code.owner().helper(carrier, List.of(Tuple.class));
    Label isNull = new Label();
    helper.load(new ExprEmitter(helper).emit(expr, isNull));
    helper.setWasNull(false);
    helper.returns();
    helper.label(isNull);
    helper.setWasNull(true);
    helper.pushDefault(carrier);
    helper.returns();

    code.call(helper, List.of());
    Local value = code.store(carrier);
    code.pushWasNull();
    code.jump(Opcodes.IFNE, ifNull);
    return value;
  }

  private Local constant(Expr.Constant constant, Label ifNull) {
    Class<?> carrier = constant.type().carrier();
    if (constant.value() == null) {
      code.jump(Opcodes.GOTO, ifNull);
      code.pushDefault(carrier);
    } else {
      code.push(constant.value(), carrier);
    }
    return code.store(carrier);
  }

  void jumpIfNull(Field field, Label ifNull) {
    loadRow(field);
    code.push(field.column());
    code.invoke(RowLayout.class, "isNull", byte[].class, int.class, int.class);
    code.jump(Opcodes.IFNE, ifNull);
  }

  private void loadRow(Field field) {
    MethodBody.Slot slot = code.slot(field.slot());
    code.load(slot.data());
    code.load(slot.offset());
  }

  /** Pushes the five arguments by which the row format finds a variable field. */
  void locateVariable(Field field) {
    loadRow(field);
    code.push(field.fixedEnd());
    code.push(field.place());
    code.push(field.variableCount());
  }

  private Local field(Field field, Label ifNull) {
    jumpIfNull(field, ifNull);
    Class<?> carrier = field.type().carrier();
    if (carrier.isPrimitive()) {
      loadRow(field);
      code.push(field.place());
      code.op(Opcodes.IADD);
      code.invoke(Bytes.class, "get" + capitalized(carrier), byte[].class, int.class);
    } else if (carrier == String.class) {
      locateVariable(field);
      code.invoke(
          RowLayout.class, "getString", byte[].class, int.class, int.class, int.class, int.class);
    } else {
      locateVariable(field);
      code.push(field.type(), Type.class);
      code.invoke(
          RowLayout.class,
          "getNested",
          byte[].class,
          int.class,
          int.class,
          int.class,
          int.class,
          Type.class);
      code.castTo(carrier);
    }
    return code.store(carrier);
  }

  static String capitalized(Class<?> carrier) {
    String name = carrier.getSimpleName();
    return Character.toUpperCase(name.charAt(0)) + name.substring(1);
  }

  private Local call(Expr.Call call, Label ifNull) {
    Invocation function = call.function();
    Method method = function.method();
    List<Local> arguments = new ArrayList<>();
    for (int i = 0; i < function.fixedArguments(); i++) {
      arguments.add(argument(call.children().get(i), function.acceptsNull(i), ifNull));
    }
    if (method.isVarArgs()) {
      arguments.add(rest(call, ifNull));
    }
    Class<?>[] parameters = method.getParameterTypes();
    int next = 0;
    for (Object context : function.context()) {
      code.push(context, parameters[next++]);
    }
    for (Local argument : arguments) {
      code.loadAs(argument, parameters[next++]);
    }
    code.invoke(method.getDeclaringClass(), method);
    Class<?> carrier = call.type().carrier();
    if (!method.getReturnType().isPrimitive()) {
      Local reference = code.store(Object.class);
      code.load(reference);
      code.jump(Opcodes.IFNULL, ifNull);
      code.load(reference);
      code.castTo(carrier);
    }
    return code.store(carrier);
  }

  /** The varargs of a call. There can be thousands, so other methods fill the array. */
  private Local rest(Expr.Call call, Label ifNull) {
    Invocation function = call.function();
    int fixed = function.fixedArguments();
    List<Expr> values = call.children().subList(fixed, call.children().size());
    Local array = code.newArray(function.parameterClass(fixed), values.size());
    boolean acceptsNull = function.acceptsNull(fixed);
    List<Statements.Step> steps =
        IntStream.range(0, values.size())
            .mapToObj(i -> Statements.fill(i, values.get(i), acceptsNull))
            .toList();
    code.call(code.owner().part(Statements.group(steps), array.type()), List.of(array));
    code.jump(Opcodes.IFEQ, ifNull);
    return array;
  }

  private Local logical(Expr.Logical logical, Label ifNull) {
    int decisive = logical.isAnd() ? 0 : 1;
    code.push(decisive);
    Local result = code.store(boolean.class);
    code.push(0);
    Local sawNull = code.store(boolean.class);
    Label done = new Label();
    for (Expr term : logical.children()) {
      Label isNull = new Label();
      Label next = new Label();
      code.load(emit(term, isNull));
      code.jump(logical.isAnd() ? Opcodes.IFEQ : Opcodes.IFNE, done);
      code.jump(Opcodes.GOTO, next);
      code.label(isNull);
      code.push(1);
      code.store(sawNull);
      code.label(next);
    }
    code.load(sawNull);
    code.jump(Opcodes.IFNE, ifNull);
    code.push(1 - decisive);
    code.store(result);
    code.label(done);
    return result;
  }

  private Local choice(Expr.Case choice, Label ifNull) {
    List<Expr> parts = choice.children();
    Local result = code.newLocal(choice.type().carrier());
    Label done = new Label();
    for (int i = 0; i + 1 < parts.size(); i += 2) {
      Label next = new Label();
      require(parts.get(i), next);
      code.load(emit(parts.get(i + 1), ifNull));
      code.store(result);
      code.jump(Opcodes.GOTO, done);
      code.label(next);
    }
    code.load(emit(parts.get(parts.size() - 1), ifNull));
    code.store(result);
    code.label(done);
    return result;
  }

  private Local isNull(Expr value) {
    code.push(1);
    Local result = code.store(boolean.class);
    Label done = new Label();
    if (value instanceof Field field) {
      jumpIfNull(field, done);
    } else {
      emit(value, done);
    }
    code.push(0);
    code.store(result);
    code.label(done);
    return result;
  }
}
