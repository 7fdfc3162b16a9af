package io.windrow.runtime.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Longs;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.core.row.Page;
import io.windrow.formats.store.AtomicFile;
import io.windrow.formats.task.Workers;
import io.windrow.offline.table.Segments;
import io.windrow.sharding.bulk.FiledLoads;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.LongPredicate;

/** A segment for each load that waits in a file, in a folder that has the load's id. */
public final class LoadFiles implements FiledLoads.Shelf {
  public static final String FOLDER = "windrow-loads";
  private static final String FILE = "load.rows";

  private final Path folder;

  LoadFiles(Path folder) {
    this.folder = folder;
  }

  private Path folderOf(long loadId) {
    return folder.resolve(Long.toString(loadId));
  }

  @Override
  public void write(long loadId, Consumer<Consumer<Page>> rows) {
    try (AtomicFile file = new AtomicFile(folderOf(loadId))) {
      Segments.write(file.out(), rows);
      file.commit(folderOf(loadId).resolve(FILE));
      AtomicFile.syncFolder(folder);
      AtomicFile.syncFolder(requireNonNull(folder.toAbsolutePath().getParent()));
    } catch (IOException | UncheckedIOException e) {
      throw failure(e);
    }
  }

  @Override
  public void read(long loadId, Consumer<Page> pages) {
    try {
      Segments.read(folderOf(loadId).resolve(FILE), pages);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** What cannot be deleted now is left for the next call. */
  @Override
  public void deleteIf(LongPredicate loadId) {
    for (File load : requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
      Long id = Longs.tryParse(load.getName());
      if (id != null && loadId.test(id)) {
        Arrays.stream(requireNonNullElse(load.listFiles(), new File[0])).forEach(File::delete);
        load.delete();
      }
    }
  }

  private WindrowException failure(Exception cause) {
    Workers.checkCancelled();
    return new WindrowException(
        ErrorCode.STORAGE, "cannot keep the rows of a load in " + folder + ": " + cause, cause);
  }
}
