package io.windrow.runtime.source;

import io.windrow.core.catalog.Item;
import io.windrow.core.catalog.Table;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.formats.avro.SchemaRegistry;
import java.net.URI;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;

/** A source as the catalog has it. */
public record SourceDefinition(Item item) {
  public static final List<String> OPTIONS =
      List.of("servers", "topic", "start", "format", "registry");

  /** The value that says where a source with start='latest' begins. */
  private static final String ENDS = "ends";

  private static final String DEBEZIUM = "debezium";

  /** Checks the options of a CREATE SOURCE, and gives what the catalog keeps. */
  static Map<String, String> describe(Table table, Map<String, String> options, ZoneId zone) {
    Map<String, String> values = new HashMap<>(options);
    values.putIfAbsent("start", "earliest");
    if (!options.containsKey("servers")
        || !options.containsKey("topic")
        || !Set.of("earliest", "latest").contains(values.get("start"))) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "a source has the options servers='HOST:PORT,...' and topic, and may have start='earliest' or 'latest'");
    }
    String format = options.getOrDefault("format", "json");
    if (format.equals(DEBEZIUM) && !table.hasPrimaryKey()) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "change events replace and delete rows, so table \""
              + table.name()
              + "\" needs the PRIMARY KEY of the table that they come from");
    }
    if (!(options.containsKey("registry") ? Set.of("avro") : Set.of("json", DEBEZIUM))
        .contains(format)) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          "a source has format='json' or 'debezium', which are JSON, or format='avro' with the URL of its schema registry in registry='http://...'");
    }
    Optional.ofNullable(options.get("registry")).ifPresent(SchemaRegistry::parseUrl);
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

  String servers() {
    return item.value("servers");
  }

  boolean isDebezium() {
    return DEBEZIUM.equals(item.values().get("format"));
  }

  /** That of a source of Avro. */
  Optional<URI> registry() {
    return Optional.ofNullable(item.values().get("registry")).map(SchemaRegistry::parseUrl);
  }

  /** It is empty for a source that starts at the end, until that is fixed. */
  Optional<Ends> start() {
    return item.value("start").equals("latest")
        ? Optional.ofNullable(item.values().get(ENDS)).map(Ends::parse)
        : Optional.of(Ends.NONE);
  }

  /** Its values, with the start fixed. */
  Map<String, String> startingAt(Ends ends) {
    Map<String, String> values = new HashMap<>(item.values());
    values.put(ENDS, ends.text());
    return values;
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
                // How soon a new partition is found.
                "metadata.max.age.ms",
                "5000",
                "allow.auto.create.topics",
                "false"));
    all.putAll(clientSettings(settings));
    all.putAll(
        Map.of(
            "group.id",
            group(),
            // A gap in the records must not pass without a word.
            "auto.offset.reset",
            "none",
            "enable.auto.commit",
            "false",
            "isolation.level",
            "read_committed"));
    return all;
  }

  Map<String, Object> clientSettings(Map<String, String> settings) {
    Map<String, Object> all = new HashMap<>(settings);
    all.put("bootstrap.servers", servers());
    return all;
  }
}
