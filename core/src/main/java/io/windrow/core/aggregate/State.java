package io.windrow.core.aggregate;

import static java.util.Objects.requireNonNull;

import io.windrow.core.type.Type;
import java.lang.reflect.Method;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A kind of accumulator. Aggregates whose states have equal ids and equal inputs share one.
 *
 * @param id a short name for EXPLAIN that includes every constant that the accumulator depends on
 * @param growing makes the accumulator for a run that only grows; {@link Mergeable} where it can be
 * @param sliding makes the one for a frame that moves, which is {@link Retractable} or {@link
 *     Queued}. It may be of the same class
 */
public record State(String id, Supplier<Accumulator> growing, Supplier<Accumulator> sliding) {
  /** A state whose one accumulator both grows and slides. */
  static State of(String id, Supplier<Accumulator> accumulator) {
    return new State(id, accumulator, accumulator);
  }

  /** The {@code add} or {@code remove} method of an accumulator class that takes these inputs. */
  public static Method feedMethod(Class<?> accumulator, String name, List<Type> inputs) {
    Method boxed = null;
    for (Method method : accumulator.getMethods()) {
      Class<?>[] parameters = method.getParameterTypes();
      if (method.getName().equals(name) && parameters.length == inputs.size()) {
        boolean exact = true;
        boolean fits = true;
        for (int i = 0; i < parameters.length; i++) {
          boolean inLane = parameters[i] == Lane.of(inputs.get(i)).carrier();
          exact &= inLane;
          fits &= inLane || parameters[i] == Object.class;
        }
        if (exact) {
          return method;
        }
        boxed = fits ? method : boxed;
      }
    }
    return requireNonNull(boxed, () -> accumulator + " has no " + name + " for " + inputs);
  }

  /** Whether a feed method is called even when this input is NULL. */
  public static boolean acceptsNull(Method feedMethod, int input) {
    return feedMethod.getAnnotatedParameterTypes()[input].isAnnotationPresent(Nullable.class);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof State that && id.equals(that.id);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }
}
