package io.windrow.compiler.explain;

import java.util.ArrayList;
import java.util.List;

/** A line of an explanation, with the lines beneath it. */
public record Outline(String text, List<Outline> children) {
  Outline(String text) {
    this(text, List.of());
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
