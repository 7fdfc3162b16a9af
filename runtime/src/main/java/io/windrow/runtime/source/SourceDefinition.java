package io.windrow.runtime.source;

import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** A source as the catalog has it. */
public record SourceDefinition(Item item) {
  public static final List<String> OPTIONS = List.of("servers", "topic", "start");

  /** Checks the options of a CREATE SOURCE, and gives what the catalog keeps. */
  public static Map<String, String> describe(
      Table table, Map<String, String> options, ZoneId zone) {
    Map<String, String> values = new HashMap<>(options);
    values.putIfAbsent("start", "earliest");
    if (!options.containsKey("servers")
        || !options.containsKey("topic")
        || !Set.of("earliest", "latest").contains(values.get("start"))) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "a source has the options servers='HOST:PORT,...' and topic, and may have start='earliest' or 'latest'");
    }
    values.putAll(
        Map.of(
            Item.TABLE,
            Long.toString(table.id()),
            "zone",
            zone.getId(),
            "group",
            "windrow-" + UUID.randomUUID()));
    return values;
  }

  public String name() {
    return item.name();
  }

  public long tableId() {
    return Long.parseLong(item.value(Item.TABLE));
  }

  public String topic() {
    return item.value("topic");
  }

  boolean startsAtEnd() {
    return item.value("start").equals("latest");
  }

  ZoneId zone() {
    return ZoneId.of(item.value("zone"));
  }

  /** All nodes join this one consumer group, so Kafka shares the partitions among them. */
  String group() {
    return item.value("group");
  }

  /**
   * {@code settings} are the operator's, such as those for TLS and SASL. They cannot change what
   * correctness rests on.
   */
  Map<String, Object> consumerSettings(Map<String, String> settings) {
    Map<String, Object> all =
        new HashMap<>(
            Map.of(
                "max.poll.records",
                "10000",
                "session.timeout.ms",
                "10000",
                "allow.auto.create.topics",
                "false"));
    all.putAll(settings);
    all.putAll(
        Map.of(
            "bootstrap.servers",
            item.value("servers"),
            "group.id",
            group(),
            // If retention has removed the committed offset, all that is left is still to be read.
            "auto.offset.reset",
            "earliest",
            "enable.auto.commit",
            "false",
            "isolation.level",
            "read_committed"));
    return all;
  }
}
