package io.windrow.core.function;

import static java.util.Objects.requireNonNull;

import io.windrow.core.error.WindrowException;
import io.windrow.core.type.Signature;
import io.windrow.core.type.Type;
import java.lang.reflect.AnnotatedArrayType;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A call resolved to a public static method of a public class. The method is a pure function.
 *
 * <p>It takes the {@code context} values first, then one parameter per argument; with varargs, the
 * last takes the rest. A parameter is the argument's carrier, its box, or {@code Object}. When an
 * argument is NULL the result is NULL without a call, unless the parameter (or the element of the
 * varargs) is {@code @Nullable}. A method that returns a reference may return null.
 *
 * @param name the function's main name, an operator's symbol, or {@code cast}
 * @param argumentTypes what each argument is cast to before the call
 * @param context objects fixed at compile time, such as the time zone or a compiled pattern. They
 *     are thread-safe and equal by value, since equal calls share their generated code
 */
public record Invocation(
    String name,
    Method method,
    List<Object> context,
    List<Type> argumentTypes,
    Type resultType,
    Signature signature) {
  public Invocation {
    context = List.copyOf(context);
    argumentTypes = List.copyOf(argumentTypes);
  }

  /** The position of the varargs among the SQL arguments, or their count if there are none. */
  public int fixedArguments() {
    return method.getParameterCount() - context.size() - (method.isVarArgs() ? 1 : 0);
  }

  /** The Java class that the method takes an argument in. */
  public Class<?> parameterClass(int argument) {
    Class<?>[] parameters = method.getParameterTypes();
    return argument < fixedArguments()
        ? parameters[context.size() + argument]
        : parameters[parameters.length - 1].getComponentType();
  }

  /** Whether the method is called even when this argument is NULL. */
  public boolean acceptsNull(int argument) {
    int fixed = fixedArguments();
    AnnotatedType parameter =
        method.getAnnotatedParameterTypes()[context.size() + Math.min(argument, fixed)];
    if (argument >= fixed) {
      parameter = ((AnnotatedArrayType) parameter).getAnnotatedGenericComponentType();
    }
    return parameter.isAnnotationPresent(Nullable.class);
  }

  /** Calls the method with boxed values of the argument types. This is how constants are folded. */
  public @Nullable Object invoke(List<? extends @Nullable Object> arguments) {
    for (int i = 0; i < arguments.size(); i++) {
      if (arguments.get(i) == null && !acceptsNull(i)) {
        return null;
      }
    }
    int fixed = fixedArguments();
    List<@Nullable Object> actual = new ArrayList<>(context);
    actual.addAll(arguments.subList(0, fixed));
    if (method.isVarArgs()) {
      Object rest = Array.newInstance(parameterClass(fixed), arguments.size() - fixed);
      for (int i = fixed; i < arguments.size(); i++) {
        Array.set(rest, i - fixed, arguments.get(i));
      }
      actual.add(rest);
    }
    try {
      return method.invoke(null, actual.toArray());
    } catch (InvocationTargetException e) {
      throw WindrowException.from(requireNonNull(e.getCause()));
    } catch (IllegalAccessException e) {
      throw new LinkageError(method + " is not public", e);
    }
  }
}
