package io.windrow.core.plugin;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import io.windrow.core.aggregate.Aggregates;
import io.windrow.core.catalog.Item;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.function.Functions;
import io.windrow.core.type.ScalarType;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Loads functions from the one folder that the operator has named. A jar is known by its hash, so
 * that every node runs the same code. Thread-safe.
 */
public final class Plugins {
  public static final Plugins NONE = new Plugins(null);

  public static final String FILE = "file";
  public static final String CLASS = "class";
  private static final String HASH = "sha256";
  private static final String AGGREGATE = "aggregate";

  private final @Nullable Path folder;
  private final Cache<Item, UserFunction> loaded = CacheBuilder.newBuilder().weakValues().build();

  public Plugins(@Nullable Path folder) {
    this.folder = folder;
  }

  /** Checks a CREATE FUNCTION, and gives what the catalog keeps of it. */
  public Map<String, String> describe(
      String name, boolean aggregate, String file, String className) {
    if (Functions.builtIn().has(name)
        || Aggregates.builtIn().has(name)
        || ScalarType.named(name).isPresent()) {
      throw new WindrowException(
          ErrorCode.ALREADY_EXISTS, "\"" + name + "\" is a built-in function");
    }
    Map<String, String> values =
        Map.of(
            FILE,
            file,
            CLASS,
            className,
            HASH,
            hash(jar(file)),
            AGGREGATE,
            Boolean.toString(aggregate));
    load(new Item(0, Item.Kind.FUNCTION, name, values));
    return values;
  }

  public static boolean isAggregate(Item function) {
    return Boolean.parseBoolean(function.value(AGGREGATE));
  }

  /** Its class and its jar, for a listing. */
  public static String origin(Item function) {
    return function.value(CLASS) + " in " + function.value(FILE);
  }

  public UserFunction get(Item function) {
    return loaded.asMap().computeIfAbsent(function, this::load);
  }

  private Path jar(String file) {
    if (folder == null) {
      throw new WindrowException(
          ErrorCode.FORBIDDEN, "no plugin folder is set; name one with --plugin-dir");
    }
    try {
      Path jar = folder.resolve(file).toRealPath();
      if (jar.startsWith(folder.toRealPath()) && Files.isRegularFile(jar)) {
        return jar;
      }
    } catch (IOException | InvalidPathException e) {
      // The message is the same, so that it tells nothing of files elsewhere.
    }
    throw new WindrowException(ErrorCode.NOT_FOUND, "the plugin folder has no file " + file);
  }

  private static String hash(Path jar) {
    try {
      return MoreFiles.asByteSource(jar).hash(Hashing.sha256()).toString();
    } catch (IOException e) {
      throw new WindrowException(ErrorCode.STORAGE, "cannot read " + jar + ": " + e, e);
    }
  }

  private UserFunction load(Item function) {
    Path jar = jar(function.value(FILE));
    if (!hash(jar).equals(function.value(HASH))) {
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          function.value(FILE)
              + " has changed since function \""
              + function.name()
              + "\" was created; put the old jar back, and give the new one a name of its own");
    }
    try {
      // The loader closes its jar when it is collected, with the last plan that uses it.
      Class<?> type =
          Class.forName(
              function.value(CLASS),
              false,
              new URLClassLoader(new URL[] {jar.toUri().toURL()}, Plugins.class.getClassLoader()));
      checkArgument(
          type.getClassLoader() instanceof URLClassLoader && Modifier.isPublic(type.getModifiers()),
          "it is not a public class of that jar");
      return isAggregate(function)
          ? new UserAggregate(function.name(), type)
          : new UserScalar(function.name(), type);
    } catch (ReflectiveOperationException
        | IOException
        | LinkageError
        | IllegalArgumentException e) {
      String cause = e instanceof IllegalArgumentException ? e.getMessage() : e.toString();
      throw new WindrowException(
          ErrorCode.INVALID_STATEMENT,
          origin(function) + " is no function \"" + function.name() + "\": " + cause,
          e);
    }
  }
}
