package io.windrow.benchmarks.kit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.Jedis;

/** A redis-server of its own on loopback, and one connection to it. */
public final class Redis implements AutoCloseable {
  private final Process server;
  public final int port;
  public final Jedis client;

  public Redis(Path folder, String... options) throws IOException {
    port = Ports.free();
    List<String> command =
        new ArrayList<>(
            List.of(
                "redis-server",
                "--bind",
                "127.0.0.1",
                "--port",
                Integer.toString(port),
                "--save",
                "",
                "--dir",
                Files.createDirectories(folder).toString()));
    command.addAll(List.of(options));
    server = new ProcessBuilder(command).redirectOutput(folder.resolve("log").toFile()).start();
    Ports.await(port, server);
    client = connect();
  }

  public Jedis connect() {
    return new Jedis(
        "127.0.0.1",
        port,
        DefaultJedisClientConfig.builder()
            .timeoutMillis(60_000)
            .autoNegotiateProtocol(false)
            .build());
  }

  public long usedBytes() {
    return client
        .info("memory")
        .lines()
        .filter(line -> line.startsWith("used_memory:"))
        .mapToLong(line -> Long.parseLong(line.substring(line.indexOf(':') + 1)))
        .sum();
  }

  @Override
  public void close() {
    client.close();
    server.destroyForcibly().onExit().join();
  }
}
