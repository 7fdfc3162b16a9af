package io.windrow.runtime.source;

import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Where the partitions of a topic ended at one moment. Any other partition, and a later topic of
 * its name, was empty then.
 */
record Ends(String topicId, Map<Integer, Long> offsets) {
  static final Ends NONE = new Ends("", Map.of());

  long of(String topic, int partition) {
    return topic.equals(topicId) ? offsets.getOrDefault(partition, 0L) : 0;
  }

  String text() {
    return topicId + " " + Joiner.on(',').withKeyValueSeparator(':').join(new TreeMap<>(offsets));
  }

  static Ends parse(String text) {
    int space = text.indexOf(' ');
    return new Ends(
        text.substring(0, space),
        Splitter.on(',')
            .omitEmptyStrings()
            .withKeyValueSeparator(':')
            .split(text.substring(space + 1))
            .entrySet()
            .stream()
            .collect(
                Collectors.toMap(
                    end -> Integer.valueOf(end.getKey()), end -> Long.valueOf(end.getValue()))));
  }
}
