package io.windrow.ops.demo;

import com.google.common.collect.ImmutableMap;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Generates the example's data: users who come back to a shop for visits of a few quick actions.
 */
final class Shop {
  private static final int USERS = 40;
  private static final int VISITS = 600;
  private static final long START = Instant.parse("2025-01-01T00:00:00Z").toEpochMilli();
  private static final int MOST_MILLIS_BETWEEN_VISITS = 12 * 3_600_000;
  private static final List<String> CATEGORIES = List.of("books", "garden", "shoes", "toys");
  private static final List<String> CITIES = List.of("Lyon", "Osaka", "Quito", "Tartu");
  private static final String EVENT_HEADER = "userid,ts,type,category,price,quantity";

  private Shop() {}

  /** The lines of each table's CSV file. The same seed gives the same lines. */
  static Map<String, List<String>> generate(long seed) {
    Random random = new Random(seed);
    List<String> actions = new ArrayList<>(List.of(EVENT_HEADER));
    List<String> orders = new ArrayList<>(List.of(EVENT_HEADER));
    List<String> profiles = new ArrayList<>(List.of("userid,updated,age,city"));
    long time = START;
    for (int visit = 0; visit < VISITS; visit++) {
      time += random.nextInt(MOST_MILLIS_BETWEEN_VISITS);
      int user = 1 + random.nextInt(USERS);
      if (random.nextInt(4) == 0) {
        profiles.add(user + "," + time + "," + (20 + user) + "," + pick(CITIES, random));
      }
      for (int left = 1 + random.nextInt(6); left > 0; left--) {
        time += 500L * random.nextInt(4); // some events share their time
        String category = pick(CATEGORIES, random);
        String price =
            random.nextInt(20) == 0
                ? ""
                : BigDecimal.valueOf(199 + random.nextInt(9_800), 2).toString();
        String event =
            user
                + ","
                + time
                + ","
                + category
                + "-"
                + random.nextInt(3)
                + ","
                + category
                + ","
                + price
                + ","
                + (1 + random.nextInt(3));
        (random.nextInt(5) == 0 ? orders : actions).add(event);
      }
    }
    return ImmutableMap.of("actions", actions, "orders", orders, "profiles", profiles);
  }

  private static String pick(List<String> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
