package io.windrow.runtime.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JobFilesTest {
  @TempDir Path folder;

  private static JobRecord job(long id, JobRecord.State state) {
    return new JobRecord(JobRecord.FORMAT, id, "Backup", state, 1, 0, "BACKUP", "", List.of());
  }

  @Test
  void oneNodeSeesWhatAnotherWritesAndForgets() {
    JobFiles one = new JobFiles(folder, 2);
    JobFiles other = new JobFiles(folder, 2);
    one.save(job(9, JobRecord.State.RUNNING));
    assertThat(other.all()).containsExactly(job(9, JobRecord.State.RUNNING));
    LongStream.of(10, 11, 12).forEach(id -> one.save(job(id, JobRecord.State.FINISHED)));
    assertThat(other.all()).hasSize(4);
    one.trim();
    one.save(job(9, JobRecord.State.FAILED));
    assertThat(other.all())
        .containsExactly(
            job(9, JobRecord.State.FAILED),
            job(11, JobRecord.State.FINISHED),
            job(12, JobRecord.State.FINISHED));
  }

  @Test
  void theJobsThatANodeKeptToItselfMoveIntoTheSharedFolder() {
    new JobFiles(folder.resolve("own"), 5).save(job(3, JobRecord.State.FINISHED));
    new JobFiles(folder.resolve("shared"), 5).adopt(folder.resolve("own"));
    assertThat(new JobFiles(folder.resolve("shared"), 5).all())
        .containsExactly(job(3, JobRecord.State.FINISHED));
    assertThat(folder.resolve("own")).isEmptyDirectory();
  }
}
