package io.windrow.runtime.job;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Ascii;
import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.windrow.core.error.ErrorCode;
import io.windrow.core.error.Warnings;
import io.windrow.core.error.WindrowException;
import io.windrow.formats.task.Progress;
import io.windrow.runtime.job.JobRecord.State;
import io.windrow.window.transfer.Waiting;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs a node's jobs. */
public final class Jobs implements AutoCloseable {
  private static final int MOST_WAITING = 1_000;
  private static final int MOST_STATEMENT_CHARS = 2_000;

  /**
   * A job as it stands, with how far it has come from 0 to 1 and the rows that it has read and
   * written while it runs.
   */
  public record Status(JobRecord record, double progress, long rows) {
    /** That of a job that this node cannot watch. */
    static Status of(JobRecord record) {
      return new Status(record, record.state() == State.FINISHED ? 1 : 0, 0);
    }
  }

  private static final class Running {
    final Progress progress = new Progress();
    final CompletableFuture<JobRecord> outcome = new CompletableFuture<>();
    @Nullable Thread thread;
    boolean stopped;
    JobRecord record;

    Running(JobRecord record) {
      this.record = record;
    }
  }

  private final JobFiles files;
  private final ExecutorService threads;

  private final Map<Long, Running> running = new HashMap<>();

  public Jobs(JobFiles files, int parallelism) {
    this.files = files;
    threads =
        Executors.newFixedThreadPool(
            parallelism,
            new ThreadFactoryBuilder().setDaemon(true).setNameFormat("windrow-job-%d").build());
  }

  /** Starts a job. {@code work} returns a line on what it did. */
  public synchronized void submit(
      long id, String type, String statement, Function<Progress, String> work) {
    if (running.size() >= MOST_WAITING) {
      throw new WindrowException(
          ErrorCode.UNAVAILABLE, "too many jobs are waiting; try again later");
    }

    String shown = Ascii.truncate(statement, MOST_STATEMENT_CHARS, "...");
    Running job =
        new Running(
            new JobRecord(
                    JobRecord.FORMAT,
                    id,
                    type,
                    State.SUBMITTED,
                    System.currentTimeMillis(),
                    0,
                    shown,
                    "",
                    List.of())
                .then(State.SUBMITTED, "submitted"));
    files.save(job.record);
    files.trim();
    running.put(id, job);
    threads.execute(() -> run(id, job, work));
  }

  private void run(long id, Running job, Function<Progress, String> work) {
    try {
      synchronized (this) {
        if (job.stopped) {
          return;
        }
        job.record = job.record.then(State.RUNNING, "started");
        files.save(job.record);
        job.thread = Thread.currentThread();
      }
      end(id, job, State.FINISHED, work.apply(job.progress), null);
    } catch (RuntimeException | Error e) {
      WindrowException failure = WindrowException.from(e);
      end(id, job, State.FAILED, requireNonNull(failure.getMessage()), failure);
    }
  }

  private synchronized void end(
      long id, Running job, State state, String line, @Nullable WindrowException failure) {
    job.thread = null;
    Thread.interrupted(); // a stop that came too late must not cut off the record
    running.remove(id);
    JobRecord warned = job.record;
    for (String warning : Warnings.notes(job.progress.warnings())) {
      warned = warned.then(warned.state(), warning);
    }
    JobRecord ended =
        job.stopped && failure != null
            ? warned.then(State.STOPPED, "stopped")
            : warned.then(state, line);
    try {
      files.save(ended);
    } finally {
      if (failure == null) {
        job.outcome.complete(ended);
      } else {
        job.outcome.completeExceptionally(failure);
      }
    }
  }

  /**
   * Starts a job, and waits for it. Its failure is thrown. If the waiting is cancelled, so is the
   * job.
   */
  public void runToEnd(long id, String type, String statement, Function<Progress, String> work) {
    Running job;
    synchronized (this) {
      submit(id, type, statement, work);
      job = requireNonNull(running.get(id));
    }
    try {
      Waiting.join(job.outcome);
    } finally {
      if (Thread.interrupted()) {
        stop(id);
      }
    }
  }

  /** Stops a job if it runs here, and returns when it has ended. */
  void stop(long id) {
    Running job;
    synchronized (this) {
      job = running.get(id);
      if (job == null) {
        return;
      }
      job.stopped = true;
      if (job.thread != null) {
        job.thread.interrupt();
      } else {
        end(
            id,
            job,
            State.STOPPED,
            "stopped",
            new WindrowException(ErrorCode.CANCELLED, "the job was stopped"));
      }
    }
    Waiting.join(job.outcome.handle((record, failure) -> true));
  }

  /** The jobs that wait or run here. */
  synchronized List<Status> running() {
    return running.values().stream()
        .map(
            job ->
                new Status(
                    job.record,
                    job.progress.share(),
                    job.progress.rowsRead() + job.progress.rowsWritten()))
        .toList();
  }

  /** Interrupts the jobs. They show as failed afterwards. */
  @Override
  public void close() {
    threads.shutdownNow();
    MoreExecutors.shutdownAndAwaitTermination(threads, Duration.ofSeconds(20));
  }
}
