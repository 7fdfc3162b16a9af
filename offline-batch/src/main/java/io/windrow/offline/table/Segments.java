package io.windrow.offline.table;

import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Formats;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A segment file: a magic number and a format version, pages with their checksums, and an empty
 * page at the end.
 */
public final class Segments {
  private static final int MAGIC = 0x57524F53; // WROS
  private static final int FORMAT = 1;

  private Segments() {}

  public static void write(OutputStream file, Consumer<Consumer<Page>> rows) throws IOException {
    DataOutputStream out = new DataOutputStream(file);
    out.writeInt(MAGIC);
    out.writeInt(FORMAT);
    Consumer<Page> writer =
        page -> {
          try {
            out.writeInt(page.data().length);
            out.writeInt(page.rowCount());
            out.writeInt(checksum(page));
            out.write(page.data());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    rows.accept(
        page -> {
          if (page.rowCount() > 0) {
            writer.accept(page);
          }
        });
    writer.accept(new Page(new byte[0], 0));
  }

  public static void read(Path file, Consumer<Page> pages) throws IOException {
    try (Reader reader = new Reader(file)) {
      for (Page page; (page = reader.next()) != null; ) {
        pages.accept(page);
      }
    }
  }

  /** An open segment. It can be read on when its file has lost its name. */
  static final class Reader implements Closeable {
    private final Path file;
    private final long size;
    private final DataInputStream in;
    private boolean begun;

    Reader(Path file) throws IOException {
      this.file = file;
      size = Files.size(file);
      in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file)));
    }

    /** Null at the end. */
    @Nullable Page next() throws IOException {
      try {
        if (!begun) {
          if (in.readInt() != MAGIC) {
            throw damaged(file);
          }
          Formats.check(file.toString(), in.readInt(), FORMAT);
          begun = true;
        }
        int length = in.readInt();
        int rowCount = in.readInt();
        int checksum = in.readInt();
        if (length < 0 || length > size) {
          throw damaged(file);
        }
        Page page = new Page(new byte[length], rowCount);
        in.readFully(page.data());
        if (checksum(page) != checksum) {
          throw damaged(file);
        }
        return length == 0 ? null : page;
      } catch (EOFException e) {
        throw damaged(file);
      }
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }

  private static int checksum(Page page) {
    CRC32C crc = new CRC32C();
    crc.update(page.data());
    return ~((int) crc.getValue() ^ page.rowCount());
  }

  private static WindrowException damaged(Path file) {
    return new WindrowException(
        ErrorCode.STORAGE,
        file + " is damaged; restore it, or load the table again with mode='overwrite'");
  }
}
