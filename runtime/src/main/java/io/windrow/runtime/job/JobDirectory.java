package io.windrow.runtime.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.primitives.Longs;
import io.windrow.core.catalog.Item;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.WindrowException;
import io.windrow.runtime.store.OnlineStore;
import io.windrow.window.transfer.Waiting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.pekko.cluster.Member;

/**
 * The jobs of all nodes. A job runs on the node that took its statement, and every node reads its
 * record.
 */
public final class JobDirectory {
  private static final String LIST_TOPIC = "jobs";
  private static final String STOP_TOPIC = "stop-job";
  private static final String COUNTER = "jobs";
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final Duration LIST_TIMEOUT = Duration.ofSeconds(3);
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Jobs here;
  private final JobFiles files;
  private final OnlineStore store;

  public JobDirectory(JobFiles files, int parallelism, OnlineStore store) {
    this.files = files;
    here = new Jobs(files, parallelism);
    this.store = store;
    store
        .peers()
        .serve(LIST_TOPIC, unused -> JSON.valueToTree(here.running()).toString().getBytes(UTF_8));
    store
        .peers()
        .serve(
            STOP_TOPIC,
            id -> {
              here.stop(Longs.fromByteArray(id));
              return id;
            });
  }

  public Jobs here() {
    return here;
  }

  /** An id that no job of any node has had. */
  public long nextId() {
    return store
        .catalog()
        .changeAndGet(
            edit -> {
              long id =
                  1
                      + Math.max(
                          files.lastId(),
                          edit.base()
                              .findItem(Item.Kind.COUNTER, COUNTER)
                              .map(item -> Long.parseLong(item.value(COUNTER)))
                              .orElse(0L));
              edit.putItem(Item.Kind.COUNTER, COUNTER, Map.of(COUNTER, Long.toString(id)));
              return id;
            });
  }

  /** By id. */
  public List<Jobs.Status> all() {
    return current(files.all());
  }

  /**
   * Marks the jobs that a stop has cut off, and so finds a damaged record before any statement
   * does.
   */
  public void recover() {
    List<Jobs.Status> unused = all();
  }

  public Jobs.Status status(long id) {
    return current(files.find(id).stream().toList()).stream()
        .findFirst()
        .orElseThrow(() -> new WindrowException(ErrorCode.NOT_FOUND, "unknown job " + id));
  }

  /**
   * The records were read before the nodes are asked. So one that no node runs has ended since, or
   * was cut off.
   */
  private List<Jobs.Status> current(List<JobRecord> records) {
    Map<Long, Jobs.Status> running = new HashMap<>();
    here.running().forEach(status -> running.put(status.record().id(), status));
    boolean allAsked =
        records.stream()
                .allMatch(record -> record.state().hasEnded() || running.containsKey(record.id()))
            || askOthers(running);
    return records.stream()
        .map(
            record ->
                running.containsKey(record.id())
                    ? running.get(record.id())
                    : Jobs.Status.of(
                        allAsked && !record.state().hasEnded() ? ended(record) : record))
        .toList();
  }

  /** Adds what the other nodes run, and says whether all of them have answered. */
  private boolean askOthers(Map<Long, Jobs.Status> running) {
    List<Member> others = store.peers().others();
    List<CompletableFuture<Optional<byte[]>>> replies =
        others.stream()
            .filter(store.peers().reachable()::contains)
            .map(
                peer ->
                    store
                        .peers()
                        .call(peer, LIST_TOPIC, new byte[0], LIST_TIMEOUT)
                        .exceptionally(failure -> Optional.empty()))
            .toList();
    List<byte[]> answers = replies.stream().flatMap(reply -> Waiting.join(reply).stream()).toList();
    for (byte[] answer : answers) {
      try {
        Stream.of(JSON.readValue(answer, Jobs.Status[].class))
            .forEach(status -> running.put(status.record().id(), status));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return answers.size() == others.size() && store.holdsLease();
  }

  private JobRecord ended(JobRecord earlier) {
    JobRecord last = files.find(earlier.id()).orElse(earlier);
    if (last.state().hasEnded()) {
      return last;
    }
    JobRecord failed = last.then(JobRecord.State.FAILED, "the node stopped before the job ended");
    files.save(failed);
    return failed;
  }

  /** Returns when the job has ended, wherever it ran. */
  public void stop(long id) {
    here.stop(id);
    store.peers().callAll(store.peers().reachable(), STOP_TOPIC, Longs.toByteArray(id), TIMEOUT);
  }
}
