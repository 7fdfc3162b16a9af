package io.windrow.core.aggregate;

import io.windrow.core.function.Example;
import java.util.List;
import java.util.function.Function;

/**
 * An aggregate, declared once.
 *
 * @param parameters its arguments as the reference shows them
 */
record Declaration(
    List<String> names,
    String parameters,
    String description,
    Example example,
    Function<Call, Aggregation> resolver) {
  static Declaration of(
      String names,
      String parameters,
      String description,
      Example example,
      Function<Call, Aggregation> resolver) {
    return new Declaration(
        List.of(names.split(" ", -1)), parameters, description, example, resolver);
  }

  String form() {
    return names.get(0) + "(" + parameters + ")";
  }
}
