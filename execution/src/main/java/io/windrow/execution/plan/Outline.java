package io.windrow.execution.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A line of an explanation, with the lines beneath it. */
public record Outline(String text, List<Outline> children) {
  public Outline(String text) {
    this(text, List.of());
  }

  /** This line with other lines before its children. */
  public Outline startingWith(List<Outline> first) {
    return new Outline(text, Stream.concat(first.stream(), children.stream()).toList());
  }

  /** A number with its noun, such as "2 keys". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** The tree as indented lines. */
  public List<String> lines() {
    List<String> lines = new ArrayList<>();
    addLines("", lines);
    return lines;
  }

  private void addLines(String indent, List<String> lines) {
    lines.add(indent + text);
    children.forEach(child -> child.addLines(indent + "  ", lines));
  }
}
