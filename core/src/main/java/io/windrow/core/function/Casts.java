package io.windrow.core.function;

import io.windrow.core.aggregate.Lane;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.scalar.Conversions;
import io.windrow.core.type.ArrayType;
import io.windrow.core.type.MapType;
import io.windrow.core.type.ScalarType;
import io.windrow.core.type.Signature;
import io.windrow.core.type.Type;
import java.lang.reflect.Method;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the method of a CAST in {@link Conversions}. */
public final class Casts {
  private static final Method[] CONVERSIONS = Conversions.class.getMethods();

  private Casts() {}

  public static Invocation resolve(Type from, Type to, ZoneId zone) {
    return find(from, to, zone)
        .orElseThrow(
            () ->
                new WindrowException(
                    ErrorCode.INVALID_STATEMENT, "there is no cast from " + from + " to " + to));
  }

  static boolean exists(Type from, Type to) {
    return from.equals(to) || from == ScalarType.NULL || find(from, to, ZoneOffset.UTC).isPresent();
  }

  private static Optional<Invocation> find(Type from, Type to, ZoneId zone) {
    if (from instanceof ArrayType a
        && to instanceof ArrayType b
        && exists(a.element(), b.element())) {
      return invocation(
          "array", List.of(Part.of(a.element(), b.element(), zone)), List.class, from, to);
    }
    if (from instanceof MapType a
        && to instanceof MapType b
        && exists(a.key(), b.key())
        && exists(a.value(), b.value())) {
      return invocation(
          "map",
          List.of(Part.of(a.key(), b.key(), zone), Part.of(a.value(), b.value(), zone)),
          Map.class,
          from,
          to);
    }
    if (!(from instanceof ScalarType && to instanceof ScalarType)) {
      return Optional.empty();
    }
    String target = to.toString();
    Class<?> lane = from == ScalarType.BOOL ? boolean.class : Lane.of(from).carrier();
    String general = "to" + Character.toUpperCase(target.charAt(0)) + target.substring(1);
    String special = from + "T" + general.substring(1);
    // A method of the source's own, such as dateToString, comes before the one for its lane.
    return Stream.of(special, from == ScalarType.DATE ? "noNumber" : general)
        .flatMap(
            name ->
                Stream.of(List.<Object>of(), List.<Object>of(zone))
                    .flatMap(context -> invocation(name, context, lane, from, to).stream()))
        .findFirst();
  }

  private static Optional<Invocation> invocation(
      String name, List<Object> context, Class<?> parameter, Type from, Type to) {
    return Arrays.stream(CONVERSIONS)
        .filter(
            method ->
                method.getName().equals(name)
                    && method.getParameterCount() == context.size() + 1
                    && method.getParameterTypes()[context.size()] == parameter)
        .findFirst()
        .map(method -> new Invocation("cast", method, context, List.of(from), to, Signature.NONE));
  }

  /** The cast of the elements, keys or values of a container; none where the type stays. */
  public record Part(@Nullable Invocation cast) {
    static Part of(Type from, Type to, ZoneId zone) {
      return new Part(from.equals(to) || from == ScalarType.NULL ? null : resolve(from, to, zone));
    }

    public @Nullable Object apply(@Nullable Object value) {
      return cast == null || value == null ? value : cast.invoke(List.of(value));
    }
  }
}
