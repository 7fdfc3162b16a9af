package io.windrow.compiler.codegen;

import com.google.common.collect.Lists;
import io.windrow.compiler.bound.Expr;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.execution.code.Tuple;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.ClassFileVersion;
import net.bytebuddy.asm.AsmVisitorWrapper;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassLoadingStrategy;
import net.bytebuddy.dynamic.scaffold.MethodGraph;
import net.bytebuddy.dynamic.scaffold.TypeValidation;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.jar.asm.ClassTooLargeException;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.Opcodes;

/**
 * A class that implements the one method of a contract. HotSpot never compiles a method of over
 * 8,000 bytes, so the work is spread over as many private methods as it takes.
 */
final class GeneratedClass {
  static final String CONSTANTS = "constants";

  private static final int MOST_CALLS_PER_METHOD = 256;
  private static final int MOST_METHODS = 15_000; // each takes three of a class's 65,535 constants
  private static final AtomicLong NUMBER = new AtomicLong();
  private static final ByteBuddy BYTE_BUDDY =
      new ByteBuddy(ClassFileVersion.JAVA_V17)
          .with(TypeValidation.DISABLED)
          .with(MethodGraph.Compiler.ForDeclaredMethods.INSTANCE);

  private final Class<?> contract;
  private final Method entry;
  private final String name;
  private final List<MethodBody> methods = new ArrayList<>();
  private final List<Object> constants = new ArrayList<>();

  GeneratedClass(Class<?> contract) {
    this.contract = contract;
    entry =
        Arrays.stream(contract.getMethods())
            .filter(method -> Modifier.isAbstract(method.getModifiers()))
            .findFirst()
            .orElseThrow();
    name = "io.windrow.generated." + contract.getSimpleName() + NUMBER.incrementAndGet();
  }

  String internalName() {
    return name.replace('.', '/');
  }

  /** The index of an object in the class's array of constants. */
  int constant(Object value) {
    constants.add(value);
    return constants.size() - 1;
  }

  /** A new private method. Its first parameter is the tuple. */
  MethodBody helper(Class<?> result, List<Class<?>> parameters) {
    if (methods.size() == MOST_METHODS) {
      throw tooLarge();
    }
    return add(
        new MethodBody(this, "part" + methods.size(), Opcodes.ACC_PRIVATE, result, parameters));
  }

  private MethodBody entry() {
    return add(
        new MethodBody(
            this,
            entry.getName(),
            Opcodes.ACC_PUBLIC,
            entry.getReturnType(),
            List.of(entry.getParameterTypes())));
  }

  private MethodBody add(MethodBody method) {
    methods.add(method);
    return method;
  }

  /** Makes the contract's method return the value, or {@code ifNull}. */
  void returning(Expr value, Object ifNull) {
    MethodBody method = entry();
    Label isNull = new Label();
    method.loadAs(new ExprEmitter(method).emit(value, isNull), entry.getReturnType());
    method.returns();
    method.label(isNull);
    method.push(ifNull, entry.getReturnType());
    method.returns();
  }

  /** Makes the contract's method run the statements. */
  void statements(List<Statements.Step> steps) {
    MethodBody method = entry();
    List<List<Statements.Step>> groups = Statements.group(steps);
    if (groups.size() == 1) {
      Statements.emit(groups.get(0), method);
    } else {
      method.call(part(groups, method.target().type()), List.of(method.target()));
      method.op(Opcodes.POP);
    }
    method.returns();
  }

  /**
   * A method that runs groups of statements on a target. It returns false if one of them gave up.
   */
  MethodBody part(List<List<Statements.Step>> groups, Class<?> target) {
    MethodBody part = helper(boolean.class, List.of(Tuple.class, target));
    Label gaveUp = new Label();
    if (groups.size() == 1) {
      Statements.emit(groups.get(0), part);
    } else {
      int perCall = (groups.size() + MOST_CALLS_PER_METHOD - 1) / MOST_CALLS_PER_METHOD;
      for (List<List<Statements.Step>> some : Lists.partition(groups, perCall)) {
        part.call(part(some, target), List.of(part.target()));
        part.jump(Opcodes.IFEQ, gaveUp);
      }
    }
    part.push(1);
    part.returns();
    part.label(gaveUp);
    part.push(0);
    part.returns();
    return part;
  }

  Object instantiate() {
    DynamicType.Builder<?> builder =
        BYTE_BUDDY
            .subclass(Object.class)
            .implement(contract)
            .name(name)
            .visit(
                new AsmVisitorWrapper.ForDeclaredMethods().writerFlags(ClassWriter.COMPUTE_FRAMES))
            .defineField(CONSTANTS, Object[].class, Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC);
    for (MethodBody method : methods) {
      builder =
          builder
              .defineMethod(method.name(), method.result(), method.modifiers())
              .withParameters(method.parameters())
              .intercept(new Implementation.Simple(method));
    }
    try (DynamicType.Unloaded<?> bytes = builder.make()) {
      Class<?> type =
          bytes.load(contract.getClassLoader(), ClassLoadingStrategy.Default.WRAPPER).getLoaded();
      type.getField(CONSTANTS).set(null, constants.toArray());
      return type.getConstructor().newInstance();
    } catch (ClassTooLargeException e) {
      throw tooLarge();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot instantiate " + name, e);
    }
  }

  int largestMethodBytes() {
    return methods.stream().mapToInt(MethodBody::bytes).max().orElse(0);
  }

  private static WindrowException tooLarge() {
    return new WindrowException(
        ErrorCode.LIMIT_EXCEEDED,
        "the expressions of one clause are too large for a Java class; split the query");
  }
}
