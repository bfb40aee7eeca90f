package mbrfs.boot;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import mbrfs.codec.Printable;
import mbrfs.pc.Machine;

/**
 * What the guest showed, with no control characters in it.
 *
 * @param rows the screen's rows at their full width
 */
record Output(List<String> rows, String serial) {
  static Output of(Machine machine) {
    List<String> lines = new ArrayList<>();
    String sent = new String(machine.serial.sent(), StandardCharsets.UTF_8).replace("\r", "");
    for (String line : sent.split("\n", -1)) {
      lines.add(Printable.of(line.replace('\t', ' ')));
    }
    return new Output(machine.screen.text(), String.join("\n", lines));
  }

  /** The screen without blanks at the end of a row, or blank rows at its end. */
  List<String> screen() {
    List<String> lines = new ArrayList<>();
    for (String row : rows) {
      lines.add(row.stripTrailing());
    }
    while (!lines.isEmpty() && lines.get(lines.size() - 1).isEmpty()) {
      lines.remove(lines.size() - 1);
    }
    return lines;
  }

  List<String> serialLines() {
    return serial.lines().toList();
  }

  /** Text counts even where it wraps from one row to the next. */
  boolean shows(String text) {
    return serial.contains(text)
        || String.join("", rows).contains(text)
        || String.join("\n", screen()).contains(text);
  }
}
