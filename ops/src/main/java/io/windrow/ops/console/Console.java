package io.windrow.ops.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Throwables;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** Standard output and standard error. Output is UTF-8, whatever the locale. */
public final class Console {
  private Console() {}

  /** Unlike {@code System.out} this fails when a write does, so a full disk is no success. */
  public static OutputStream out() {
    return new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16);
  }

  public static void print(String text) {
    print(out(), text);
  }

  public static void print(OutputStream out, String text) {
    try {
      out.write(text.getBytes(UTF_8));
      out.flush();
    } catch (IOException e) {
      throw new WindrowException(
          ErrorCode.STORAGE, "cannot write the output: " + e.getMessage(), e);
    }
  }

  public static void note(String text) {
    System.err.println(printable(text));
  }

  public static void report(Throwable thrown) {
    WindrowException failure = WindrowException.from(thrown);
    note("error: " + failure.getMessage());
    if (failure.code() == ErrorCode.INTERNAL && failure.getCause() != null) {
      System.err.print(Throwables.getStackTraceAsString(failure.getCause()));
    }
  }

  /** Users' text must not move the cursor or change the terminal. */
  public static String printable(String text) {
    StringBuilder shown = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              if (Character.isISOControl(c) && c != '\n') {
                shown.append(String.format(Locale.ROOT, "\\x%02x", c));
              } else {
                shown.appendCodePoint(c);
              }
            });
    return shown.toString();
  }

  /** A script, in UTF-8 or with the byte-order mark of UTF-16. */
  public static String readScript(Path file) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      boolean wide = bytes.length > 1 && bytes[0] + bytes[1] == (byte) 0xFF + (byte) 0xFE;
      return (wide ? java.nio.charset.StandardCharsets.UTF_16 : UTF_8)
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes))
          .toString();
    } catch (IOException e) {
      String cause =
          e instanceof CharacterCodingException
              ? "it is not UTF-8"
              : Files.exists(file) ? e.toString() : "there is no such file";
      throw new WindrowException(ErrorCode.INVALID_DATA, "cannot read " + file + ": " + cause, e);
    }
  }
}
