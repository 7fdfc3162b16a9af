package io.windrow.runtime.job;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.MoreFiles;
import com.google.common.primitives.Longs;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Formats;
import io.windrow.core.error.WindrowException;
import io.windrow.formats.store.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The records of jobs, as a file for each. In a cluster the folder is shared, and a job's file is
 * written by the node that runs it. Thread-safe.
 */
public final class JobFiles {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String SUFFIX = ".json";

  private final Path folder;
  private final int history;

  /**
   * The records that no longer change. A full disk must not leave a job running for good, so they
   * need no file.
   */
  private final Map<Long, JobRecord> ended = new ConcurrentHashMap<>();

  public JobFiles(Path folder, int history) {
    this.folder = folder;
    this.history = Math.max(1, history);
  }

  /** Takes over the files of another folder. A node of 0.1.0 kept its jobs to itself. */
  public void adopt(Path other) {
    JobFiles earlier = new JobFiles(other, history);
    for (JobRecord record : earlier.all()) {
      if (find(record.id()).isEmpty()) {
        save(record);
      }
      earlier.delete(record.id());
    }
  }

  /** In rising order. */
  private List<Long> ids() {
    try {
      return (Files.isDirectory(folder) ? MoreFiles.listFiles(folder) : List.<Path>of())
          .stream()
              .map(file -> file.getFileName().toString())
              .filter(name -> name.endsWith(SUFFIX))
              .flatMap(
                  name ->
                      Stream.ofNullable(
                          Longs.tryParse(name.substring(0, name.length() - SUFFIX.length()))))
              .sorted()
              .toList();
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  long lastId() {
    return ids().stream().mapToLong(Long::longValue).max().orElse(0);
  }

  /** By id. */
  List<JobRecord> all() {
    List<Long> ids = ids();
    ended.keySet().retainAll(Set.copyOf(ids));
    return ids.stream().flatMap(id -> find(id).stream()).toList();
  }

  Optional<JobRecord> find(long id) {
    JobRecord known = ended.get(id);
    if (known != null) {
      return Optional.of(known);
    }
    try {
      JsonNode json = JSON.readTree(Files.readAllBytes(fileOf(id)));
      Formats.check(fileOf(id).toString(), json.path("format").asInt(), JobRecord.FORMAT);
      return Optional.of(noted(JSON.treeToValue(json, JobRecord.class)));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw failure("read", e);
    }
  }

  private JobRecord noted(JobRecord record) {
    if (record.state().hasEnded()) {
      ended.put(record.id(), record);
    }
    return record;
  }

  void save(JobRecord record) {
    try {
      AtomicFile.write(fileOf(record.id()), JSON.writeValueAsBytes(noted(record)));
    } catch (IOException e) {
      throw failure("write", e);
    }
  }

  /** Forgets the oldest jobs that have ended, beyond the history. */
  void trim() {
    List<Long> ids = ids();
    ids.subList(0, Math.max(0, ids.size() - history)).stream()
        .filter(id -> find(id).filter(record -> record.state().hasEnded()).isPresent())
        .forEach(this::delete);
  }

  private void delete(long id) {
    try {
      Files.deleteIfExists(fileOf(id));
      ended.remove(id);
    } catch (IOException e) {
      throw failure("write", e);
    }
  }

  private Path fileOf(long id) {
    return folder.resolve(id + SUFFIX);
  }

  private WindrowException failure(String verb, IOException cause) {
    return new WindrowException(
        ErrorCode.STORAGE,
        "cannot " + verb + " the jobs in " + folder + ": " + cause.getMessage(),
        cause);
  }
}
