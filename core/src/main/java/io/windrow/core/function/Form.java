package io.windrow.core.function;

import static java.util.stream.Collectors.joining;

import com.google.common.base.CaseFormat;
import com.google.common.primitives.Primitives;
import io.windrow.api.function.SqlType;
import io.windrow.core.aggregate.Lane;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.declare.Alternates;
import io.windrow.core.function.declare.CallSite;
import io.windrow.core.function.declare.Checked;
import io.windrow.core.function.declare.Compares;
import io.windrow.core.function.declare.Converted;
import io.windrow.core.function.declare.Marks;
import io.windrow.core.function.declare.NumbersOnly;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import io.windrow.core.type.Type;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.TypeVariable;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One overload of a function: reads SQL types off its Java method, and fits it to a call. */
final class Form {
  /** A way to make a call, and how much conversion it takes. */
  record Fit(Invocation invocation, int cost) {}

  /** A conversion that only CAST makes costs more than any widening. */
  private static final int CONVERSION_COST = 1_000;

  private final String name;
  private final Method method;
  private final @Nullable Class<?> context;
  private final List<Parameter> parameters;

  Form(String name, Method method) {
    this.name = name;
    this.method = method;
    List<Parameter> all = List.of(method.getParameters());
    Class<?> first = all.isEmpty() ? void.class : all.get(0).getType();
    context = first == ZoneId.class || first == CallSite.class ? first : null;
    parameters = all.subList(context == null ? 0 : 1, all.size());
  }

  Optional<Fit> fit(List<Argument> arguments, ZoneId zone) {
    int fixed = parameters.size() - (method.isVarArgs() ? 1 : 0);
    if (arguments.size() < fixed
        || (arguments.size() > fixed && !method.isVarArgs())
        || (method.isAnnotationPresent(Alternates.class) && arguments.size() % 2 != 0)) {
      return Optional.empty();
    }
    Map<String, Type> variables = new HashMap<>();
    for (int i = 0; i < arguments.size(); i++) {
      if (!bind(declared(i), arguments.get(i).type(), variables)) {
        return Optional.empty();
      }
    }
    List<Type> types = new ArrayList<>();
    int cost = 0;
    for (int i = 0; i < arguments.size(); i++) {
      Type given = arguments.get(i).type();
      Type wanted = wanted(i, arguments, variables);
      int next = wanted == null ? Coercions.IMPOSSIBLE : cost(i, given, wanted);
      if (next == Coercions.IMPOSSIBLE) {
        return Optional.empty();
      }
      types.add(wanted);
      cost += next;
    }
    if (!IntStream.range(0, arguments.size()).allMatch(i -> accepts(i, arguments.get(i)))) {
      return Optional.empty();
    }
    List<Object> values =
        context == null
            ? List.of()
            : List.of(
                context == ZoneId.class
                    ? zone
                    : new CallSite(
                        List.copyOf(types), arguments.stream().map(Argument::signature).toList()));
    Type result = sqlType(method.getGenericReturnType(), method, variables);
    return Optional.of(
        new Fit(new Invocation(name, method, values, types, result, signature(arguments)), cost));
  }

  private boolean accepts(int position, Argument argument) {
    Checked checked = parameter(position).getAnnotation(Checked.class);
    try {
      return checked == null
          || checked
              .value()
              .getConstructor()
              .newInstance()
              .accepts(argument.value() instanceof String text ? text : null);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot make " + checked, e);
    }
  }

  private Parameter parameter(int argument) {
    return parameters.get(Math.min(argument, parameters.size() - 1));
  }

  private java.lang.reflect.Type declared(int argument) {
    if (method.isAnnotationPresent(Alternates.class)) {
      return method.getTypeParameters()[argument % 2];
    }
    java.lang.reflect.Type type = parameter(argument).getParameterizedType();
    if (!parameter(argument).isVarArgs()) {
      return type;
    }
    return type instanceof GenericArrayType array
        ? array.getGenericComponentType()
        : ((Class<?>) type).getComponentType();
  }

  private @Nullable Type wanted(
      int argument, List<Argument> arguments, Map<String, Type> variables) {
    Type given = arguments.get(argument).type();
    if (method.isAnnotationPresent(Compares.class)) {
      return Coercions.comparison(arguments.get(0).type(), arguments.get(1).type())
          .filter(type -> Lane.of(type).carrier() == parameter(argument).getType())
          .orElse(null);
    }
    if (method.isAnnotationPresent(NumbersOnly.class)) {
      return Coercions.cost(given, ScalarType.DOUBLE) == Coercions.IMPOSSIBLE ? null : given;
    }
    return sqlType(declared(argument), parameter(argument), variables);
  }

  private int cost(int argument, Type given, Type wanted) {
    int cost = Coercions.cost(given, wanted);
    boolean converts =
        parameter(argument).isAnnotationPresent(Converted.class)
            || method.isAnnotationPresent(Compares.class)
            || hasVariable(declared(argument));
    return cost == Coercions.IMPOSSIBLE && converts && Casts.exists(given, wanted)
        ? CONVERSION_COST
        : cost;
  }

  private static boolean hasVariable(java.lang.reflect.Type type) {
    return type instanceof TypeVariable<?>
        || (type instanceof ParameterizedType generic
            && Arrays.stream(generic.getActualTypeArguments()).anyMatch(Form::hasVariable));
  }

  /** Widens each type variable to hold what is given for it. A bounded one takes scalars only. */
  private static boolean bind(
      java.lang.reflect.Type declared, Type given, Map<String, Type> variables) {
    if (declared instanceof TypeVariable<?> variable) {
      Optional<Type> common =
          Coercions.common(variables.getOrDefault(variable.getName(), ScalarType.NULL), given);
      common.ifPresent(type -> variables.put(variable.getName(), type));
      return common.isPresent()
          && (given instanceof ScalarType || variable.getBounds()[0] == Object.class);
    }
    if (!(declared instanceof ParameterizedType generic) || given == ScalarType.NULL) {
      return true;
    }
    java.lang.reflect.Type[] parts = generic.getActualTypeArguments();
    if (generic.getRawType() == List.class) {
      return given instanceof ArrayType array && bind(parts[0], array.element(), variables);
    }
    return given instanceof MapType map
        && bind(parts[0], map.key(), variables)
        && bind(parts[1], map.value(), variables);
  }

  static Type sqlType(
      java.lang.reflect.Type declared,
      @Nullable AnnotatedElement element,
      Map<String, Type> variables) {
    SqlType named = element == null ? null : element.getAnnotation(SqlType.class);
    if (named != null) {
      return ScalarType.named(named.value())
          .filter(
              type ->
                  !(declared instanceof Class<?> given)
                      || given == Object.class
                      || Primitives.unwrap(given) == type.carrier())
          .orElseThrow(
              () ->
                  new IllegalArgumentException(
                      declared + " does not carry the SQL type " + named.value()));
    }
    if (declared instanceof TypeVariable<?> variable) {
      return variables.getOrDefault(variable.getName(), ScalarType.NULL);
    }
    if (declared instanceof ParameterizedType generic) {
      List<Type> parts =
          Arrays.stream(generic.getActualTypeArguments())
              .map(part -> sqlType(part, null, variables))
              .toList();
      return parts.size() == 1
          ? new ArrayType(parts.get(0))
          : new MapType(parts.get(0), parts.get(1));
    }
    Class<?> carrier = Primitives.unwrap((Class<?>) declared);
    return Arrays.stream(ScalarType.values())
        .filter(type -> type.carrier() == carrier)
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException(declared + " carries no SQL type"));
  }

  private Signature signature(List<Argument> arguments) {
    Marks marks = method.getAnnotation(Marks.class);
    if (marks == null) {
      return Signature.NONE;
    }
    if (arguments.size() > 1 && !arguments.get(1).isConstant()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT, "the number of buckets of " + name + " must be a constant");
    }
    return new Signature(
        marks.value(),
        arguments.size() > 1 && arguments.get(1).value() instanceof Number buckets
            ? Math.max(0, buckets.longValue())
            : 0);
  }

  /** As the reference shows it: {@code substring(text string, position bigint) -> string}. */
  @Override
  public String toString() {
    String listed =
        IntStream.range(0, parameters.size())
            .mapToObj(
                i ->
                    CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_UNDERSCORE, parameter(i).getName())
                        + " "
                        + describe(i)
                        + (parameter(i).isVarArgs() ? "..." : ""))
            .collect(joining(", "));
    return name + "(" + listed + ") -> " + describe(method.getGenericReturnType(), method);
  }

  private String describe(int argument) {
    if (method.isAnnotationPresent(Alternates.class)) {
      return "K, V";
    }
    return method.isAnnotationPresent(NumbersOnly.class)
        ? "number"
        : describe(declared(argument), parameter(argument));
  }

  private static String describe(
      java.lang.reflect.Type declared, @Nullable AnnotatedElement element) {
    if (declared instanceof ParameterizedType generic) {
      return Arrays.stream(generic.getActualTypeArguments())
          .map(part -> describe(part, null))
          .collect(joining(", ", generic.getRawType() == List.class ? "array<" : "map<", ">"));
    }
    return declared instanceof TypeVariable<?> variable
        ? variable.getName()
        : sqlType(declared, element, Map.of()).toString();
  }
}
