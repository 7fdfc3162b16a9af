package io.windrow.core.row;

/** Takes rows that are read in place. */
@FunctionalInterface
public interface RowConsumer {
  void accept(byte[] data, int at);
}
