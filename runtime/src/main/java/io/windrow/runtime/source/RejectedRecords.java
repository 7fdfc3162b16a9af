package io.windrow.runtime.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Utf8;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * A source's bad records, as JSON Lines. After a crash one may be there twice, but none is missing.
 */
final class RejectedRecords {
  private final Path file;
  private final StringBuilder waiting = new StringBuilder();

  RejectedRecords(Path file) {
    this.file = file;
  }

  Path file() {
    return file;
  }

  void add(ConsumerRecord<byte[], byte[]> record, String reason) {
    ObjectNode line =
        JsonNodeFactory.instance
            .objectNode()
            .put("partition", record.partition())
            .put("offset", record.offset())
            .put("error", reason);
    byte[] value = requireNonNullElse(record.value(), new byte[0]);
    waiting
        .append(
            Utf8.isWellFormed(value)
                ? line.put("value", new String(value, UTF_8))
                : line.put("value_base64", value))
        .append('\n');
  }

  void sync() throws IOException {
    String lines = waiting.toString();
    waiting.setLength(0);
    if (!lines.isEmpty()) {
      Files.createDirectories(requireNonNull(file.getParent()));
      Files.write(
          file,
          lines.getBytes(UTF_8),
          StandardOpenOption.CREATE,
          StandardOpenOption.APPEND,
          StandardOpenOption.DSYNC);
    }
  }
}
