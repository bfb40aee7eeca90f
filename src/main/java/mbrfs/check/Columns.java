package mbrfs.check;

import java.util.ArrayList;
import java.util.List;

/** Rows of text, lined up. */
final class Columns {
  private final String alignments;
  private final int[] widths;
  private final List<List<String>> rows = new ArrayList<>();

  /** A letter for each column: l or r. */
  Columns(String alignments) {
    this.alignments = alignments;
    this.widths = new int[alignments.length()];
  }

  void add(String... cells) {
    for (int column = 0; column < cells.length; column++) {
      widths[column] = Math.max(widths[column], cells[column].length());
    }
    rows.add(List.of(cells));
  }

  String text() {
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      List<String> cells = new ArrayList<>();
      for (int column = 0; column < row.size(); column++) {
        String cell = row.get(column);
        String padding = " ".repeat(widths[column] - cell.length());
        cells.add(alignments.charAt(column) == 'r' ? padding + cell : cell + padding);
      }
      text.append(String.join("  ", cells).stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
