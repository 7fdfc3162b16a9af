package io.windrow.storage.rocks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;

/** Loads RocksDB's native code. */
public final class NativeLibrary {
  private static boolean loaded;

  private NativeLibrary() {}

  /**
   * RocksDB would unpack it to a new temporary file, which a killed process leaves behind each
   * time.
   */
  public static synchronized void load(Path folder) throws IOException {
    if (!loaded) {
      NativeLibraryLoader.getInstance().loadLibrary(Files.createDirectories(folder).toString());
      RocksDB.loadLibrary();
      loaded = true;
    }
  }
}
