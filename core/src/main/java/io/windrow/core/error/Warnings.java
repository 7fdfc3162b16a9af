package io.windrow.core.error;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Collects where a statement probably does not mean what its author thinks. Each warning names the
 * cause and the fix. For one thread.
 */
public final class Warnings {
  /** What tells a warning from the other notes of a reply. */
  public static final String PREFIX = "warning: ";

  private final Set<String> texts = new LinkedHashSet<>();

  public void add(Position position, String text) {
    add(position + ": " + text);
  }

  /** A warning that is given again counts once. */
  public void add(String text) {
    texts.add(
        texts.size() < Limits.WARNINGS || texts.contains(text)
            ? text
            : "there are more warnings than these " + Limits.WARNINGS);
  }

  public void addAll(Collection<String> more) {
    more.forEach(this::add);
  }

  public List<String> all() {
    return List.copyOf(texts);
  }

  /** The warnings as notes of a reply. */
  public static List<String> notes(List<String> warnings) {
    return warnings.stream().map(text -> PREFIX + text).toList();
  }

  /** Fails if there are any. {@code reason} says why they are not let through. */
  public static void refuse(List<String> warnings, String reason) {
    if (!warnings.isEmpty()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT, String.join("\n", warnings) + "\n" + reason);
    }
  }

  /** Fails if there are any, as strict mode does. */
  public static void refuse(List<String> warnings) {
    refuse(warnings, "In strict mode, a warning is an error.");
  }
}
