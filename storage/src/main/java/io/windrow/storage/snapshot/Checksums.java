package io.windrow.storage.snapshot;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.ByteSink;
import io.windrow.core.row.Bytes;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Each chunk of a snapshot ends with its CRC-32C, since a snapshot store may check nothing. */
public final class Checksums {
  private Checksums() {}

  static byte[] seal(ByteSink chunk) {
    chunk.putInt(of(chunk.data(), chunk.size()));
    return chunk.toArray();
  }

  /** The chunk without its checksum. {@code name} says what it belongs to. */
  public static byte[] open(String name, byte[] sealed) {
    int length = sealed.length - Integer.BYTES;
    if (length < 0 || Bytes.getInt(sealed, length) != of(sealed, length)) {
      throw damaged(name);
    }
    return Arrays.copyOf(sealed, length);
  }

  static int of(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  static WindrowException damaged(String name) {
    return new WindrowException(ErrorCode.STORAGE, name + " is damaged; restore it from a backup");
  }
}
