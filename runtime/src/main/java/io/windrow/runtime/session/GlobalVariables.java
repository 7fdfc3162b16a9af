package io.windrow.runtime.session;

import com.google.common.collect.Maps;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Formats;
import io.windrow.core.error.WindrowException;
import io.windrow.offline.file.AtomicFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;

/** What SET GLOBAL has set: the values that new sessions start with. They are kept in a file. */
public final class GlobalVariables {
  private static final int FORMAT = 1;
  private static final String FORMAT_KEY = "format";

  private final Path file;
  private volatile Map<String, String> values = Map.of();

  public GlobalVariables(Path file) {
    this.file = file;
    if (Files.exists(file)) {
      Properties stored = new Properties();
      try (InputStream in = Files.newInputStream(file)) {
        stored.load(in);
      } catch (IOException e) {
        throw new WindrowException(ErrorCode.STORAGE, "cannot read " + file + ": " + e, e);
      }
      Formats.check(
          file.toString(),
          Integer.parseInt(Objects.toString(stored.remove(FORMAT_KEY), "0")),
          FORMAT);
      values = Maps.fromProperties(stored);
    }
  }

  public Session newSession() {
    Session session = new Session();
    values.forEach(session::set);
    return session;
  }

  /** The value has been checked by setting it in a session. */
  public synchronized void set(String name, String value) {
    Map<String, String> changed = new HashMap<>(values);
    changed.put(name, value);
    Properties stored = new Properties();
    stored.putAll(changed);
    stored.put(FORMAT_KEY, Integer.toString(FORMAT));
    try {
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      stored.store(text, null);
      AtomicFile.write(file, text.toByteArray());
    } catch (IOException e) {
      throw new WindrowException(ErrorCode.STORAGE, "cannot write " + file + ": " + e, e);
    }
    values = changed;
  }
}
