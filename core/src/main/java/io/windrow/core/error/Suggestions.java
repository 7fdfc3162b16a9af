package io.windrow.core.error;

import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;

/** Finds the name that a misspelt one was meant to be. */
public final class Suggestions {
  private Suggestions() {}

  /** The tail of a message, {@code ; did you mean "amount"?}, or nothing when no name is close. */
  public static String didYouMean(String wrong, Collection<String> names) {
    String wanted = wrong.toLowerCase(Locale.ROOT);
    int bestDistance = Math.min(3, wanted.length() / 3) + 1;
    String best = null;
    for (String name : names) {
      if (Math.abs(name.length() - wanted.length()) < bestDistance) {
        int distance = editDistance(wanted, name.toLowerCase(Locale.ROOT));
        if (distance < bestDistance) {
          bestDistance = distance;
          best = name;
        }
      }
    }
    return best == null ? "" : "; did you mean \"" + best + "\"?";
  }

  private static int editDistance(String a, String b) {
    int[] costs = new int[b.length() + 1];
    Arrays.setAll(costs, j -> j);
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = costs[0];
      costs[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = costs[j];
        costs[j] = Math.min(replace, 1 + Math.min(costs[j], costs[j - 1]));
      }
    }
    return costs[b.length()];
  }
}
