package io.windrow.multijvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.windrow.formats.store.AtomicFile;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Machines with names, as loopback addresses of their own. The nodes look the names up in a file
 * that a test can change.
 */
final class Site implements AutoCloseable {
  static final int CQL_PORT = 9042;
  private static final int STORAGE_PORT = 7000;

  final Path folder;
  private final Map<String, String> addresses = new LinkedHashMap<>();
  private final List<Child> children = new ArrayList<>();
  private int machines;

  Site(String name) throws IOException {
    folder = Path.of("target", name).toAbsolutePath();
    if (Files.exists(folder)) {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    Files.createDirectories(folder);
    addresses.put("localhost", "127.0.0.1");
  }

  /** Gives the name an address that no machine has had. */
  String place(String name) throws IOException {
    String address = "127.0.17." + ++machines;
    addresses.put(name, address);
    AtomicFile.write(
        folder.resolve("hosts"),
        addresses.entrySet().stream()
            .map(host -> host.getValue() + " " + host.getKey() + "\n")
            .collect(joining())
            .getBytes(UTF_8));
    return address;
  }

  String addressOf(String name) {
    return addresses.get(name);
  }

  Child start(String name, Map<String, String> environment, List<String> command) {
    Map<String, String> all = new HashMap<>(environment);
    all.put(
        "JAVA_TOOL_OPTIONS",
        "-XX:TieredStopAtLevel=1 -XX:MaxRAM=2g -Djdk.net.hosts.file=" + folder.resolve("hosts"));
    all.put("PATH", Child.HOME + ":" + System.getenv("PATH"));
    all.putIfAbsent("JAVA_OPTS", "");
    Child child =
        new Child(folder.resolve(name + "-" + children.size() + ".log"), "", all, command);
    children.add(child);
    return child;
  }

  /** It returns when the server takes connections. */
  Child cassandra(String name, String seed, String yaml) {
    Child server =
        start(
            name,
            Map.of(
                "CASSANDRA_ADDRESS",
                addressOf(name),
                "CASSANDRA_SEED",
                addressOf(seed),
                "CASSANDRA_YAML",
                yaml,
                "CASSANDRA_OPTS",
                "-Dcassandra.superuser_setup_delay_ms=0 "),
            List.of(
                Child.HOME.resolve("ops/cassandra/run").toString(),
                name,
                "" + CQL_PORT,
                "" + STORAGE_PORT));
    Child.await(
        name,
        () -> {
          assertThat(server.isAlive()).as(server.output()).isTrue();
          return Child.listens(new InetSocketAddress(addressOf(name), CQL_PORT));
        });
    return server;
  }

  @Override
  public void close() {
    children.forEach(Child::close);
  }
}
