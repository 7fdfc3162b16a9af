package io.windrow.formats.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.windrow.formats.option.Compression;
import io.windrow.formats.option.FileOptions;
import io.windrow.formats.store.StoredFile;
import io.windrow.formats.task.Progress;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/** Opens a file as text: it expands it, and finds its encoding from its bytes. */
public final class TextFiles {
  private static final int SAMPLE_BYTES = 64 << 10;

  /** The detector's guesses from fewer letters than this are no better than chance. */
  private static final int ENOUGH_TO_GUESS = 20;

  private static final Charset WESTERN = Charset.forName("windows-1252");

  private record Mark(String hex, String charset) {}

  private static final List<Mark> BYTE_ORDER_MARKS =
      List.of(
          new Mark("efbbbf", "UTF-8"),
          new Mark("fffe0000", "UTF-32LE"),
          new Mark("0000feff", "UTF-32BE"),
          new Mark("fffe", "UTF-16LE"),
          new Mark("feff", "UTF-16BE"));

  private TextFiles() {}

  /** The reader fails on bytes that are not of the encoding. */
  public static Reader open(StoredFile file, FileOptions options, Progress progress)
      throws IOException {
    InputStream in = new BufferedInputStream(new Counting(file.open(), progress), SAMPLE_BYTES);
    try {
      Optional<Compression> compression = Compression.startingWith(peek(in, Long.BYTES));
      if (compression.isPresent()) {
        in = new BufferedInputStream(compression.get().expand(in), SAMPLE_BYTES);
      }
      return decode(in, file, options);
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  /** The next characters, which stay to be read. */
  public static String peek(BufferedReader text, int length) throws IOException {
    text.mark(length + 1);
    StringBuilder sample = new StringBuilder();
    char[] chars = new char[8 << 10];
    for (int count;
        sample.length() < length
            && (count = text.read(chars, 0, Math.min(chars.length, length - sample.length())))
                > 0; ) {
      sample.append(chars, 0, count);
    }
    text.reset();
    return sample.toString();
  }

  private static Reader decode(InputStream in, StoredFile file, FileOptions options)
      throws IOException {
    byte[] sample = peek(in, Signatures.BYTES);
    Signatures.refusal(sample)
        .ifPresent(
            what -> {
              throw file.error(what);
            });
    String start = HexFormat.of().formatHex(sample, 0, Math.min(4, sample.length));
    for (Mark mark : BYTE_ORDER_MARKS) {
      if (start.startsWith(mark.hex())) {
        in.skipNBytes(mark.hex().length() / 2);
        return strict(in, Charset.forName(mark.charset()));
      }
    }
    if (options.encoding().isPresent()) {
      return strict(in, options.encoding().get());
    }
    if (start.matches("..00..00|00..00..")) {
      return strict(
          in, start.startsWith("00") ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }
    if (IntStream.range(0, sample.length).filter(i -> sample[i] >= 0 && sample[i] < '\t').count()
            > Math.max(3, sample.length / 100)
        && !isUtf8(sample, false)) {
      throw file.error(
          "it is no text, and of no format that is known here; convert it to Parquet or CSV");
    }
    return new AsciiSoFar(in, file);
  }

  /** A sample that is not the file's end may stop inside a character. */
  private static boolean isUtf8(byte[] sample, boolean isEnd) {
    return !UTF_8
        .newDecoder()
        .decode(ByteBuffer.wrap(sample), CharBuffer.allocate(sample.length), isEnd)
        .isError();
  }

  private static Reader strict(InputStream in, Charset charset) {
    return new InputStreamReader(in, charset.newDecoder());
  }

  private static byte[] peek(InputStream in, int length) throws IOException {
    in.mark(length);
    byte[] bytes = in.readNBytes(length);
    in.reset();
    return bytes;
  }

  /** UTF-8 if the sample is; else the Western code page, unless the bytes look like another. */
  private static Charset charsetOf(byte[] sample, StoredFile file) {
    if (isUtf8(sample, sample.length < SAMPLE_BYTES)) {
      return UTF_8;
    }
    String lenient = new String(sample, UTF_8);
    long broken = lenient.chars().filter(c -> c == '\uFFFD').count();
    if (lenient.chars().filter(c -> c > 127).count() >= 2 * broken) {
      int at = lenient.indexOf('\uFFFD');
      throw file.error(
          "it is UTF-8, but has a byte that is not, in \""
              + lenient
                  .substring(
                      Math.max(lenient.lastIndexOf('\n', at) + 1, at - 30),
                      Math.min(lenient.length(), at + 30))
                  .lines()
                  .findFirst()
                  .orElse("")
              + "\"; mend it, or name another code page with the option encoding");
    }
    // Western text has an accent here and there. Other scripts have whole words of high bytes.
    long inRuns =
        IntStream.range(2, sample.length)
            .filter(i -> sample[i] < 0 && sample[i - 1] < 0 && sample[i - 2] < 0)
            .count();
    if (inRuns == 0) {
      return WESTERN;
    }
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(sample);
    detector.dataEnd();
    String guess = inRuns < ENOUGH_TO_GUESS ? null : detector.getDetectedCharset();
    throw file.error(
        "it is not UTF-8, and its code page is not certain; name it, as in encoding='"
            + (guess == null ? WESTERN.name() : guess.toLowerCase(Locale.ROOT))
            + "'");
  }

  /**
   * All these encodings agree on ASCII, so the choice can wait for the first other byte, however
   * late it comes.
   */
  private static final class AsciiSoFar extends Reader {
    private final InputStream in;
    private final StoredFile file;
    private final byte[] buffer = new byte[SAMPLE_BYTES];
    private @Nullable Reader decided;

    AsciiSoFar(InputStream in, StoredFile file) {
      this.in = in;
      this.file = file;
    }

    @Override
    public int read(char[] chars, int from, int length) throws IOException {
      if (decided != null) {
        return decided.read(chars, from, length);
      }
      in.mark(buffer.length);
      int count = in.read(buffer, 0, Math.min(length, buffer.length));
      for (int i = 0; i < count; i++) {
        if (buffer[i] < 0) {
          in.reset();
          in.skipNBytes(i);
          decided = strict(in, charsetOf(peek(in, SAMPLE_BYTES), file));
          return i > 0 ? i : read(chars, from, length);
        }
        chars[from + i] = (char) buffer[i];
      }
      return count;
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }

  private static final class Counting extends FilterInputStream {
    private final Progress progress;

    Counting(InputStream in, Progress progress) {
      super(in);
      this.progress = progress;
    }

    @Override
    public int read(byte[] bytes, int from, int length) throws IOException {
      int count = in.read(bytes, from, length);
      progress.readBytes(Math.max(0, count));
      return count;
    }
  }
}
