package io.windrow.multijvm;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.google.common.collect.Streams;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A node as the Compose file or the Kubernetes file describes it. */
record Container(String host, Map<String, String> environment, List<String> command) {
  static final String TOKEN = "a-token-of-some-length";
  private static final int HTTP_PORT = 9080;

  static List<Container> ofCompose() throws IOException {
    // The parser keeps no anchors, so the part that all nodes merge is read where it stands.
    JsonNode file = read("ops/docker/compose.yaml");
    JsonNode node = file.get("x-node");
    return file.get("services").findValues("hostname").stream()
        .map(JsonNode::asText)
        .map(
            host -> {
              Map<String, String> environment = new HashMap<>(Map.of("HOSTNAME", host));
              node.get("environment")
                  .properties()
                  .forEach(
                      variable ->
                          environment.put(
                              variable.getKey(),
                              variable
                                  .getValue()
                                  .asText()
                                  .replaceAll("\\$\\{WINDROW_ADMIN_TOKEN.*}", TOKEN)));
              return new Container(
                  host,
                  environment,
                  Stream.concat(texts(node.get("entrypoint")), texts(node.get("command")))
                      .map(word -> word.replace("$$", "$"))
                      .toList());
            })
        .toList();
  }

  static List<Container> ofKubernetes() throws IOException {
    JsonNode set = read("ops/kubernetes/windrow.yaml");
    JsonNode container = set.at("/spec/template/spec/containers/0");
    return IntStream.range(0, set.at("/spec/replicas").asInt())
        .mapToObj(
            number -> {
              String pod = set.at("/metadata/name").asText() + "-" + number;
              Map<String, String> environment = new HashMap<>();
              for (JsonNode variable : container.get("env")) {
                environment.put(
                    variable.get("name").asText(),
                    variable.has("value")
                        ? variable.get("value").asText()
                        : variable.get("valueFrom").has("fieldRef") ? pod : TOKEN);
              }
              return new Container(
                  pod + "." + set.at("/spec/serviceName").asText(),
                  environment,
                  Stream.concat(
                          Stream.of(Child.HOME.resolve("windrow").toString()),
                          texts(container.get("args"))
                              .map(word -> word.replace("$(POD)", environment.get("POD"))))
                      .toList());
            })
        .toList();
  }

  private static JsonNode read(String file) throws IOException {
    return new YAMLMapper().readTree(Child.HOME.resolve(file).toFile());
  }

  private static Stream<String> texts(JsonNode list) {
    return Streams.stream(list).map(JsonNode::asText);
  }

  /**
   * What a container would have to itself is mapped: its volumes to folders, and "all addresses" to
   * its one.
   */
  Child start(Site site) {
    return site.start(
        host,
        environment,
        command.stream()
            .map(
                word ->
                    word.replace("0.0.0.0", site.addressOf(host))
                        .replaceAll("(?<=[ =])/data", host)
                        .replaceAll("(?<=[ =])/shared", "shared"))
            .toList());
  }

  Api api(Site site) {
    return new Api(site.addressOf(host), HTTP_PORT, TOKEN);
  }
}
