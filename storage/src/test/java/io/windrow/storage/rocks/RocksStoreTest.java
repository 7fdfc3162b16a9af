package io.windrow.storage.rocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RocksStoreTest {
  @TempDir Path folder;

  @Test
  void aSecondStoreOnTheFolderIsRefusedUntilTheFirstCloses() {
    RocksStore first = new RocksStore(folder);
    assertThatThrownBy(() -> new RocksStore(folder))
        .hasMessageContaining("another Windrow node is using the data folder");
    first.write((batch, db) -> batch.put(new byte[] {1}, new byte[] {2})).join();
    first.close();
    RocksStore second = new RocksStore(folder);
    assertThat(second.read(db -> db.get(new byte[] {1})).join()).containsExactly(2);
    second.close();
  }

  @Test
  void aNewerFormatIsRefused() {
    RocksStore store = new RocksStore(folder);
    store
        .write(
            (batch, db) ->
                batch.put(RocksStore.VERSION_KEY, new byte[] {RocksStore.FORMAT_VERSION + 1}))
        .join();
    store.close();
    assertThatThrownBy(() -> new RocksStore(folder))
        .hasMessageContaining("has format version 2, and this release reads up to 1");
  }

  @Test
  void damageInTheMiddleOfTheLogIsNamed() throws IOException {
    RocksStore store = new RocksStore(folder);
    IntStream.range(0, 100)
        .forEach(
            i ->
                store
                    .write((batch, db) -> batch.put(new byte[] {(byte) i}, new byte[1_000]))
                    .join());
    store.close();
    Path log =
        MoreFiles.listFiles(folder.resolve("journal")).stream()
            .filter(file -> file.toString().endsWith(".log"))
            .findFirst()
            .orElseThrow();
    byte[] bytes = Files.readAllBytes(log);
    bytes[bytes.length / 2] ^= 1;
    Files.write(log, bytes);
    assertThatThrownBy(() -> new RocksStore(folder))
        .hasMessageContaining("cannot open the journal")
        .hasMessageContaining("checksum");
  }
}
