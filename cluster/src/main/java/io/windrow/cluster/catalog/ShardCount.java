package io.windrow.cluster.catalog;

import com.google.common.primitives.Ints;
import com.typesafe.config.Config;
import io.windrow.core.catalog.Catalog;
import io.windrow.core.catalog.Item;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Limits;
import io.windrow.core.error.WindrowException;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalInt;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The number of a store's shards. The first change of its catalog sets that for good. */
public final class ShardCount {
  private static final Logger LOG = LoggerFactory.getLogger(ShardCount.class);
  private static final String SETTING = "windrow.shards";
  private static final String ITEM = "shards";

  /** That of a store without a choice, and of all that 0.1.0 made. */
  private static final int USUAL = 32;

  private ShardCount() {}

  /** It is 0 for a catalog that has had no change yet. */
  public static int of(Catalog catalog) {
    return catalog.version() <= 0
        ? 0
        : catalog
            .findItem(Item.Kind.STORE, ITEM)
            .map(item -> Integer.parseInt(item.value(ITEM)))
            .orElse(USUAL);
  }

  /** What the settings ask for, if anything. */
  public static OptionalInt wanted(Config config) {
    if (!config.hasPath(SETTING)) {
      return OptionalInt.empty();
    }
    Integer count = Ints.tryParse(config.getString(SETTING));
    if (count == null || count < 1 || count > Limits.SHARDS) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "the number of shards is from 1 to "
              + Limits.SHARDS
              + ", not "
              + config.getString(SETTING));
    }
    return OptionalInt.of(count);
  }

  /** Gives a new store its number. It blocks. */
  public static void choose(SharedCatalog catalog, OptionalInt wanted, Duration patience) {
    int count =
        catalog.changePatiently(
            patience,
            edit -> {
              int known = of(edit.base());
              if (known == 0) {
                edit.putItem(
                    Item.Kind.STORE, ITEM, Map.of(ITEM, Integer.toString(wanted.orElse(USUAL))));
              }
              return known == 0 ? wanted.orElse(USUAL) : known;
            });
    if (wanted.orElse(count) != count) {
      LOG.warn(
          "This store keeps the {} shards that it was made with. To have {}, restore a backup of it into a new store",
          count,
          wanted.getAsInt());
    }
  }
}
