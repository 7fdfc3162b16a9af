package io.windrow.compiler.syntax;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds things by name: as it is written, or else in any letter case. */
public final class Spelling {
  private Spelling() {}

  /** All that have the name. Only if none has it exactly, those that have it in another case. */
  public static <T> List<T> find(
      String name, Collection<T> known, Function<T, @Nullable String> nameOf) {
    List<T> exact = known.stream().filter(one -> name.equals(nameOf.apply(one))).toList();
    return exact.isEmpty()
        ? known.stream().filter(one -> name.equalsIgnoreCase(nameOf.apply(one))).toList()
        : exact;
  }

  /** The one known name that is meant, or else the name as it is. */
  public static String of(String name, Collection<String> known) {
    List<String> found = find(name, Set.copyOf(known), one -> one);
    return found.size() == 1 ? found.get(0) : name;
  }
}
