package io.windrow.multijvm;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A node on its own, as a process. It can be started again on the same folder. */
final class Single implements AutoCloseable {
  final Api api = new Api(Child.freePort());
  final Path folder;
  private final String javaOptions;
  private final List<String> flags;
  Child process;

  Single(Path folder, String javaOptions, String... flags) {
    this.folder = folder;
    this.javaOptions = javaOptions;
    this.flags = List.of(flags);
  }

  List<String> command() {
    return Stream.concat(
            Stream.of(
                Child.HOME.resolve("windrow").toString(),
                "serve",
                "--port",
                "" + api.port(),
                "--data-dir",
                "data"),
            flags.stream())
        .toList();
  }

  Single start() {
    return start(command());
  }

  Single start(List<String> command) {
    process = new Child(folder.resolve("node.log"), javaOptions, command);
    Child.await(
        "the node",
        () -> {
          assertThat(process.isAlive()).as(process.output()).isTrue();
          return api.isReady();
        });
    return this;
  }

  @Override
  public void close() {
    process.close();
  }
}
