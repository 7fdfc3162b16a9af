package io.windrow.sharding.routing;

import io.windrow.cluster.catalog.CatalogEdit;
import io.windrow.cluster.catalog.SharedCatalog;
import io.windrow.cluster.member.Members;
import io.windrow.core.catalog.Item;
import io.windrow.core.error.Limits;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Gives each running node a small number of its own, which keeps its arrival stamps apart from the
 * others'.
 */
public final class Slots {
  private static final String HOLDER = "holder";

  private Slots() {}

  /**
   * The first slot that no member holds. It blocks, through any trouble that ends within the
   * patience. The node has to be up: then all others have seen it, and none takes its slot for a
   * free one.
   */
  public static int claim(SharedCatalog catalog, Members members, Duration patience) {
    return catalog.changePatiently(patience, edit -> claim(edit, members));
  }

  private static int claim(CatalogEdit edit, Members members) {
    String self = members.selfId();
    List<String> others =
        members.all().stream().map(Members::idOf).filter(id -> !id.equals(self)).toList();
    int slot =
        IntStream.range(0, Arrivals.SLOTS)
            .filter(
                number ->
                    edit.base()
                        .findItem(Item.Kind.NODE, Integer.toString(number))
                        .filter(item -> others.contains(item.value(HOLDER)))
                        .isEmpty())
            .findFirst()
            .orElseThrow(() -> Limits.exceeded("the number of nodes", Arrivals.SLOTS));
    edit.putItem(Item.Kind.NODE, Integer.toString(slot), Map.of(HOLDER, self));
    return slot;
  }
}
