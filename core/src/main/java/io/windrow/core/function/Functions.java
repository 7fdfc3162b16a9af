package io.windrow.core.function;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Suppliers;
import io.windrow.api.function.SqlFunction;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.declare.Category;
import io.windrow.core.function.declare.Overload;
import io.windrow.core.function.scalar.Arithmetic;
import io.windrow.core.function.scalar.Choices;
import io.windrow.core.function.scalar.Comparisons;
import io.windrow.core.function.scalar.Containers;
import io.windrow.core.function.scalar.DateParts;
import io.windrow.core.function.scalar.Dates;
import io.windrow.core.function.scalar.Features;
import io.windrow.core.function.scalar.Json;
import io.windrow.core.function.scalar.Maths;
import io.windrow.core.function.scalar.Patterns;
import io.windrow.core.function.scalar.Reals;
import io.windrow.core.function.scalar.Regexps;
import io.windrow.core.function.scalar.StringParts;
import io.windrow.core.function.scalar.Strings;
import io.windrow.core.function.scalar.Vectors;
import io.windrow.core.type.Type;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The scalar functions by name. Immutable. */
public final class Functions {
  private static final int MOST_LISTED_FORMS = 6;

  private static final Supplier<Functions> BUILT_IN =
      Suppliers.memoize(
          () ->
              new Functions(
                  List.of(
                      Arithmetic.class,
                      Comparisons.class,
                      Maths.class,
                      Strings.class,
                      Patterns.class,
                      Dates.class,
                      DateParts.class,
                      Reals.class,
                      StringParts.class,
                      Regexps.class,
                      Vectors.class,
                      Choices.class,
                      Containers.class,
                      Json.class,
                      Features.class)));

  private record Declared(SqlFunction declaration, String category, List<Form> forms) {}

  private final Map<String, Declared> byName = new TreeMap<>();

  private Functions(List<Class<?>> classes) {
    classes.forEach(this::declare);
  }

  public static Functions builtIn() {
    return BUILT_IN.get();
  }

  /** The functions of a user's class. Its other public methods are passed over. */
  public static Functions declaredIn(Class<?> type) {
    return new Functions(List.of(type));
  }

  /** The SQL type of a parameter or a result. */
  public static Type typeOf(java.lang.reflect.Type declared, AnnotatedElement element) {
    return Form.sqlType(declared, element, Map.of());
  }

  private void declare(Class<?> type) {
    // Reflection lists methods in no fixed order, and a tie between overloads must fall the same
    // way everywhere.
    Map<String, List<Method>> groups =
        Arrays.stream(type.getDeclaredMethods())
            .filter(
                method ->
                    Modifier.isPublic(method.getModifiers())
                        && Modifier.isStatic(method.getModifiers()))
            .sorted(Comparator.comparing(Method::getParameterCount).thenComparing(Method::toString))
            .collect(
                Collectors.groupingBy(
                    method ->
                        method.isAnnotationPresent(Overload.class)
                            ? method.getAnnotation(Overload.class).value()
                            : method.getName()));
    groups.forEach(
        (javaName, methods) -> {
          SqlFunction declaration =
              methods.stream()
                  .map(method -> method.getAnnotation(SqlFunction.class))
                  .filter(Objects::nonNull)
                  .findFirst()
                  .orElse(null);
          if (declaration == null) {
            return;
          }
          Declared function =
              new Declared(
                  declaration,
                  Optional.ofNullable(type.getAnnotation(Category.class))
                      .map(Category::value)
                      .orElse(""),
                  methods.stream()
                      .map(method -> new Form(declaration.names()[0], method))
                      .toList());
          for (String name : declaration.names()) {
            if (byName.put(name, function) != null) {
              throw new IllegalArgumentException("two functions are named " + name);
            }
          }
        });
  }

  /** Names are in lower case. */
  public boolean has(String name) {
    return byName.containsKey(name);
  }

  public Set<String> names() {
    return Collections.unmodifiableSet(byName.keySet());
  }

  /** The overload that takes the arguments with the least conversion. */
  public Invocation resolve(String name, List<Argument> arguments, ZoneId zone) {
    List<Form> forms = requireNonNull(byName.get(name), name).forms();
    return forms.stream()
        .flatMap(form -> form.fit(arguments, zone).stream())
        .min(Comparator.comparingInt(Form.Fit::cost))
        .orElseThrow(() -> mismatch(name, arguments, forms))
        .invocation();
  }

  private static WindrowException mismatch(
      String name, List<Argument> arguments, List<Form> forms) {
    String given =
        arguments.stream()
            .limit(MOST_LISTED_FORMS)
            .map(argument -> argument.type().toString())
            .collect(joining(", ", "(", arguments.size() > MOST_LISTED_FORMS ? ", ...)" : ")"));
    boolean lists = Character.isLetter(name.charAt(0)) && forms.size() <= MOST_LISTED_FORMS;
    return new WindrowException(
        ErrorCode.INVALID_STATEMENT,
        "\""
            + name
            + "\" cannot be applied to "
            + given
            + (lists
                ? forms.stream().map(Form::toString).collect(joining(" or ", "; it takes ", ""))
                : "; a CAST may help"));
  }

  public List<FunctionDoc> docs() {
    return byName.values().stream()
        .distinct()
        .map(
            function -> {
              SqlFunction declaration = function.declaration();
              return new FunctionDoc(
                  List.of(declaration.names()),
                  function.category(),
                  function.forms().stream().map(Form::toString).distinct().toList(),
                  declaration.description(),
                  new Example(declaration.example(), declaration.result(), ""));
            })
        .sorted(Comparator.comparing(doc -> doc.names().get(0)))
        .toList();
  }
}
