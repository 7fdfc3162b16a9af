package io.windrow.storage.snapshot;

import com.google.common.io.MoreFiles;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A single node's chunks: a file for each, which is read in one piece and frees its disk at once.
 */
public final class FileChunks implements ChunkStore {
  public static final String FOLDER = "segments";
  private static final Pattern NAME = Pattern.compile("(\\d{1,18})-\\d+");

  private final Path folder;

  public FileChunks(Path dataDir, int shard) {
    folder = dataDir.resolve(FOLDER).resolve(Integer.toString(shard));
  }

  private Path file(long offset, int number) {
    return folder.resolve(offset + "-" + number);
  }

  @Override
  public byte[] load(long offset, int number) {
    try {
      return Files.readAllBytes(file(offset, number));
    } catch (NoSuchFileException e) {
      throw new WindrowException(
          ErrorCode.STORAGE,
          file(offset, number) + " is missing; restore the whole data folder",
          e);
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  @Override
  public void save(long offset, int number, byte[] bytes) {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
        sync(folder.resolve(".."));
        sync(folder.resolve("../.."));
      }
      try (FileChannel out =
          FileChannel.open(
              file(offset, number),
              StandardOpenOption.CREATE,
              StandardOpenOption.WRITE,
              StandardOpenOption.TRUNCATE_EXISTING)) {
        Channels.newOutputStream(out).write(bytes);
        out.force(true);
      }
      sync(folder);
    } catch (IOException e) {
      throw failure("write", e);
    }
  }

  private static void sync(Path names) throws IOException {
    // Windows cannot open a folder, and has no need to.
    if (names.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      try (FileChannel channel = FileChannel.open(names)) {
        channel.force(true);
      }
    }
  }

  @Override
  public void delete(long offset, int number) {
    try {
      Files.deleteIfExists(file(offset, number));
    } catch (IOException e) {
      throw failure("delete", e);
    }
  }

  @Override
  public void deleteBetween(long after, long before) {
    try {
      for (Path file : Files.isDirectory(folder) ? MoreFiles.listFiles(folder) : List.<Path>of()) {
        Matcher name = NAME.matcher(file.getFileName().toString());
        long offset = name.matches() ? Long.parseLong(name.group(1)) : after;
        if (after < offset && offset < before) {
          Files.delete(file);
        }
      }
    } catch (IOException e) {
      throw failure("delete", e);
    }
  }

  private WindrowException failure(String verb, IOException cause) {
    return new WindrowException(
        ErrorCode.STORAGE, "cannot " + verb + " the segments in " + folder + ": " + cause, cause);
  }
}
