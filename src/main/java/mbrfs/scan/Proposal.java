package mbrfs.scan;

import java.util.List;

/** A table, as the lines of a script. */
record Proposal(List<String> headers, List<Row> rows) {
  /** A partition's line, and the comment above it. */
  record Row(String evidence, String line) {}

  /** Without comments. */
  String text() {
    StringBuilder text = new StringBuilder(String.join("\n", headers)).append('\n');
    rows.forEach(row -> text.append(row.line()).append('\n'));
    return text.toString();
  }
}
